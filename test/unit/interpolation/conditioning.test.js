import t from "tap";
import { createTableEstimator } from "../../../dist/index.js";
import { sliverWarnings } from "../../../dist/interpolation/geometry/conditioning.js";
import { buildSmoothSpace, stencilAt } from "../../../dist/interpolation/geometry/smooth-space.js";
import { buildSpace } from "../../../dist/interpolation/geometry/space.js";
import { near, range } from "../../support/numbers.js";

const axesOf = ([node]) => node.map((_, k) => ({ name: `x${k}` }));
const pointOf = (values) => Object.fromEntries(values.map((value, k) => [`x${k}`, value]));
const crossed = (ticks) => ticks.reduce((all, own) => all.flatMap((node) => own.map((x) => [...node, x])), [[]]);
const warningsOf = (nodes) => sliverWarnings(buildSpace(axesOf(nodes), nodes));
const ask = (nodes, point, extrapolation) =>
  createTableEstimator({
    axes: axesOf(nodes),
    templates: nodes.map((node) => ({ point: pointOf(node), values: [node[0]] })),
  })(pointOf(point), { extrapolation }).values[0];

for (const dimension of [1, 2, 3, 4]) {
  t.test(`${dimension}-D: close nodes are refused, far points are not`, async (t) => {
    const layout = (ticks) => crossed([ticks, ...range(dimension - 1).map(() => [0, 1])]);
    const at = (x) => [x, ...range(dimension - 1).map(() => 0.4)];
    const [close, even] = [layout([0, 1, 1.0001]), layout([0, 0.5, 1])];
    for (const mode of ["simplex", "visible-edges"]) {
      t.throws(() => ask(close, at(1.2), mode), { code: "outside-grid", message: /ill-conditioned.*=nearest/ });
      near(t, ask(close, at(-0.5), mode), -0.5, 1e-6, "the other side is sound");
      near(t, ask(even, at(100), mode), 100, 1e-4, "200 steps out");
    }
    near(t, ask(close, at(1.2), "nearest"), 1.0001, 1e-6);
    t.match(warningsOf(close), [/x0=1\b.*x0=1.0001.*nearly coincide/]);
    t.strictSame(warningsOf(even), []);
  });
}

t.test("a sliver of nodes that lie far apart", async (t) => {
  const nodes = [...crossed([[0, 1], [0]]), [0.5, 1e-4], [0.5, 1]];
  t.throws(() => ask(nodes, [0.5, -0.2], "simplex"), /ill-conditioned, .* -2000 for \(x0=0.5, x1=0.0001\)/);
  t.match(warningsOf(nodes), [/sliver at the grid's border/]);
});

t.test("two close nodes that are the whole grid", async (t) => {
  t.throws(() => ask([[20], [20.002]], [25], "simplex"), /ill-conditioned/);
});

t.test("close nodes give no curvature of their own", async (t) => {
  const curvature = (ticks, field) => {
    const space = buildSmoothSpace([{ name: "x" }], crossed([ticks]));
    const terms = stencilAt(space, 0).map(({ node, coefficients }) => coefficients[0] * field[node]);
    return terms.reduce((a, b) => a + b, 0) * space.scaling.factor[0] ** 2;
  };
  t.equal(curvature([0, 1e-4, 1], [0, 0.01, 1]), 0);
  near(t, curvature([0, 1e-4, 0.5, 1], [0.001, -0.001, 0.25, 1]), 1, 1e-3, "x² with noise");
});
