// Seeded properties of lattices, lattices with holes and scattered nodes in one to six axes.
import t from "tap";
import { buildSmoothSpace, nearestHullPoint } from "../../../dist/interpolation/geometry/smooth-space.js";
import { buildSpace, locate } from "../../../dist/interpolation/geometry/space.js";
import { near, range, total } from "../../support/numbers.js";
import { seeded } from "../../support/random.js";

/** As unlike as cos(zenith), azimuth, NSB and an efficiency are. */
const SPANS = [0.5, 360, 2, 0.2, 1, 10];
const crossed = (ticks) => ticks.reduce((all, own) => all.flatMap((node) => own.map((x) => [...node, x])), [[]]);
const lattice = (dimension) =>
  crossed(
    range(dimension).map((k) => (k < 2 || dimension < 4 ? [0, 0.3, 0.5, 0.9] : k < 3 ? [0, 0.4, 0.9] : [0, 0.9])),
  );
const scattered = (dimension, count, random) => range(count).map(() => range(dimension).map(() => 0.9 * random.next()));
const inUnits = (shares) => shares.map((share, k) => share * SPANS[k]);
const between = (a, b, share) => a.map((value, k) => value + share * (b[k] - value));
const rangesOf = (nodes) =>
  nodes[0].map((_, k) => Math.max(...nodes.map((node) => node[k])) - Math.min(...nodes.map((node) => node[k])));
const noCurvature = () => [];

const LAYOUTS = {
  lattice,
  "lattice with holes": (dimension, random) =>
    lattice(dimension).filter((_, at) => at > 0 && (at < 4 || random.next() > 0.15)),
  scattered: (dimension, random) => scattered(dimension, 12 + 3 * dimension, random),
  "scattered levels": (dimension, random) =>
    scattered(Math.min(dimension, 2), 9, random).flatMap((node) =>
      crossed(range(Math.max(0, dimension - 2)).map(() => [0, 0.9])).map((rest) => [...node, ...rest]),
    ),
};

function apart(a, b) {
  const net = new Map();
  for (const [weights, sign] of [
    [a, 1],
    [b, -1],
  ])
    for (const { node, weight } of weights) net.set(node, (net.get(node) ?? 0) + sign * weight);
  return total([...net.values()].map(Math.abs));
}

/** What is left of the change from a to b, after halving the way towards the larger change: a jump stays, a slope does not. */
function jump(weightsAt, a, b) {
  let ends = [a, b].map((point) => ({ point, weights: weightsAt(point) }));
  for (let round = 0; round < 28; round++) {
    const point = between(ends[0].point, ends[1].point, 0.5);
    const middle = { point, weights: weightsAt(point) };
    const [first, second] = ends.map(({ weights }) => apart(weights, middle.weights));
    ends = first > second ? [ends[0], middle] : [middle, ends[1]];
  }
  return apart(ends[0].weights, ends[1].weights);
}

/** Undefined for a refusal as ill-conditioned, which thin simplices at the border of scattered nodes earn. */
function unlessIllConditioned(work) {
  try {
    return work();
  } catch (error) {
    if (!/ill-conditioned/.test(error.message)) throw error;
  }
}

/** Each axis over 2π, as a whole grid hands it to a part of itself. */
function evenScaling(axes, nodes) {
  const factor = rangesOf(nodes).map((span, k) => (axes[k].period ? 1 : (2 * Math.PI) / span));
  return { axes, low: axes.map(() => 0), factor };
}

function checkProperties(t, axes, nodes, random, { brief, regular }) {
  const space = buildSpace(axes, nodes, brief);
  const flat = range(axes.length).filter((k) => !axes[k].period);
  const shares = (point) => flat.map((k) => point[k] / SPANS[k]);
  const mean = (weights) => nodes[0].map((_, k) => total(weights.map(({ node, weight }) => weight * nodes[node][k])));
  const at = (point, mode = "none") => locate(space, point, mode).weights;
  const wrapped = (point) => point.map((value, k) => (axes[k].period ? random.between(-360, 720) : value));
  const mixture = (count) =>
    range(count).reduce((point) => between(point, random.pick(nodes), random.between(0.2, 0.6)), random.pick(nodes));
  const inside = range(24).map((index) => wrapped(mixture(1 + (index % 8))));
  const found = inside.map((point) => at(point));
  near(t, found.map(mean).flatMap(shares), inside.flatMap(shares), 1e-7, "the weights give the point", 1);
  t.ok(
    found.every((weights) => weights.length <= axes.length + 1 && weights.every(({ weight }) => weight > 0)),
    "they are positive, on one simplex",
  );
  const some = range(20).map(() => random.integer(0, nodes.length - 1));
  t.strictSame(
    some.map((node) => at(nodes[node])),
    some.map((node) => [{ node, weight: 1 }]),
    "a node is itself",
  );
  t.ok(
    range(3).every((index) => jump(at, inside[index], inside[index + 5]) < 1e-3),
    "no jump inside",
  );

  const smooth = buildSmoothSpace(axes, nodes, brief ? evenScaling(axes, nodes) : undefined);
  const hullPoint = (point) => nearestHullPoint(smooth, point, noCurvature);
  const anywhere = range(8).map(() => inUnits(axes.map(() => random.between(-0.3, 1.2))));
  const ways = range(2).flatMap((index) => [
    [inside[index], anywhere[index]],
    [inside[index + 10], inside[index + 15]],
  ]);
  t.ok(
    ways.every((way) => jump((point) => hullPoint(point).cell.corners, ...way) < 1e-3),
    "nor in auto's weights, anywhere",
  );
  if (!flat.length) return;

  const ranges = rangesOf(nodes);
  const beyondPlane = anywhere.flatMap((point) => {
    const foot = hullPoint(point).values;
    return nodes.map((node) => total(flat.map((k) => ((point[k] - foot[k]) * (node[k] - foot[k])) / ranges[k] ** 2)));
  });
  t.ok(Math.max(...beyondPlane) < 1e-8, "no node lies beyond the hull's nearest point");
  near(
    t,
    anywhere.flatMap((point) => shares(mean(hullPoint(point).cell.corners))),
    anywhere.flatMap((point) => shares(hullPoint(point).values)),
    1e-7,
    "and its cell gives it",
    1,
  );

  const outside = inside.slice(0, 12).map((point) => point.with(0, random.pick([-0.1, 1]) * SPANS[0]));
  t.throws(() => at(outside[0]), { code: "outside-grid" });
  for (const mode of ["simplex", "visible-edges"]) {
    const answered = outside.filter((point) => unlessIllConditioned(() => at(point, mode)));
    t.ok(answered.length >= (regular ? 12 : 4), `${mode} answers`);
    near(
      t,
      answered.flatMap((point) => shares(mean(at(point, mode)))),
      answered.flatMap(shares),
      1e-6,
      `${mode} carries a plane on`,
      1,
    );
  }
  if (regular)
    t.ok(jump((point) => at(point, "visible-edges"), anywhere[0], anywhere[1]) < 1e-3, "visible-edges has no jump");
  const distance = (point, node) =>
    Math.hypot(
      ...node.map((value, k) =>
        axes[k].period ? 2 * Math.PI * Math.abs((((value - point[k]) / 360 + 9.5) % 1) - 0.5) : value - point[k],
      ),
    );
  near(
    t,
    outside.map((point) => distance(point, nodes[at(point, "nearest")[0].node])),
    outside.map((point) => Math.min(...nodes.map((node) => distance(point, node)))),
    1e-9,
    "nearest takes the nearest",
  );

  const capped = { ...space, axes: axes.with(0, { ...axes[0], max_extrapolation: 0.1 }) };
  const last = nodes.reduce((a, b) => (b[0] > a[0] ? b : a));
  t.equal(locate(capped, last.with(0, last[0] + 0.09), "nearest").extrapolation, "nearest");
  t.throws(() => locate(capped, last.with(0, last[0] + 0.11), "nearest"), /0.11 beyond the grid in x0/);
}

for (const dimension of [1, 2, 3, 4, 5, 6]) {
  for (const [name, layout] of Object.entries(LAYOUTS)) {
    for (const periodic of [false, true]) {
      t.test(`${dimension}-D, ${name}${periodic ? ", periodic" : ""}`, async (t) => {
        const random = seeded(dimension);
        const axes = range(dimension).map((k) => ({ name: `x${k}` }));
        if (periodic) axes[Math.min(1, dimension - 1)].period = 360;
        const nodes = layout(dimension, random).map((node) =>
          periodic && dimension === 1 ? [360 * node[0]] : inUnits(node),
        );
        // A brief space searches where another stores its simplices.
        for (const brief of dimension > 2 && name !== "lattice" ? [false, true] : [false])
          checkProperties(t, axes, nodes, random, { brief, regular: name.startsWith("lattice") });
      });
    }
  }
}

t.test("the simplex is Delaunay's: no other weights for the point have less spread", async (t) => {
  for (const dimension of [3, 4, 5, 6]) {
    const random = seeded(dimension);
    const nodes = scattered(dimension, 30, random);
    const axes = range(dimension).map((k) => ({ name: `x${k}` }));
    const [stored, searched] = [false, true].map((brief) => buildSpace(axes, nodes, brief));
    const spread = (weights) => total(weights.map(({ node, weight }) => weight * Math.hypot(...nodes[node]) ** 2));
    const trials = range(200).map(() => {
      const parts = range(random.integer(2, 4)).map(() => ({ node: random.integer(0, 29), weight: random.next() }));
      const sum = total(parts.map(({ weight }) => weight));
      const own = parts.map(({ node, weight }) => ({ node, weight: weight / sum }));
      const point = axes.map((_, k) => total(own.map(({ node, weight }) => weight * nodes[node][k])));
      return [own, ...[stored, searched].map((space) => locate(space, point, "none").weights)];
    });
    t.ok(
      trials.every(([own, found]) => spread(found) <= spread(own) + 1e-6),
      `${dimension}-D`,
    );
    t.ok(
      trials.every(([, a, b]) => apart(a, b) < 1e-6),
      "stored and searched agree",
    );
  }
});

t.test("a hole changes nothing in the cells that do not touch it", async (t) => {
  const random = seeded(5);
  const nodes = lattice(5).map(inUnits);
  const axes = range(5).map((k) => ({ name: `x${k}` }));
  const points = range(100).map(() => inUnits(range(5).map((k) => random.between(0, k ? 0.9 : 0.5))));
  const whole = buildSpace(axes, nodes);
  for (const brief of [false, true]) {
    const holed = buildSpace(axes, nodes.slice(0, -1), brief);
    t.ok(
      points.every((point) => apart(locate(whole, point, "none").weights, locate(holed, point, "none").weights) < 1e-8),
    );
  }
});

t.test("nodes that are a lattice but for their last digits", async (t) => {
  for (const noise of [1e-6, 1e-8, 1e-9, 1e-12]) {
    const random = seeded(4);
    const nodes = lattice(4)
      .filter(() => random.next() > 0.4)
      .map((node) => node.map((value) => value + noise * random.next()));
    const space = buildSpace(
      range(4).map((k) => ({ name: `x${k}` })),
      nodes,
      true,
    );
    const points = range(150).map(() => between(random.pick(nodes), random.pick(nodes), 0.5));
    const found = points.flatMap((point) => {
      const { weights } = locate(space, point, "none");
      return point.map((_, k) => total(weights.map(({ node, weight }) => weight * nodes[node][k])));
    });
    near(t, found, points.flat(), 1e-6, `by ${noise}`, 1);
  }
});

t.test("600 scattered nodes in six axes work, and past the limit a grid is refused", async (t) => {
  const axes = range(6).map((k) => ({ name: `x${k}` }));
  const nodes = scattered(6, 5001, seeded(1));
  const point = axes.map(() => 0.4);
  const { weights } = locate(buildSpace(axes, nodes.slice(0, 600)), point, "none");
  near(
    t,
    axes.map((_, k) => total(weights.map(({ node, weight }) => weight * nodes[node][k]))),
    point,
    1e-9,
  );
  t.throws(() => buildSpace(axes, nodes), { code: "too-large", message: /the limit in 6 axes is 5000/ });
  const wrapping = axes.map((axis) => ({ ...axis, period: 1 }));
  t.throws(() => buildSpace(wrapping, nodes.slice(0, 400)), /6 of them periodic, is 370/);
});

t.test("the hull's nearest point keeps the side of a folded axis", async (t) => {
  const smooth = buildSmoothSpace([{ name: "azimuth", transform: "cos" }], [[30], [120]]);
  const found = [10, 200, 300, 350].map((azimuth) => nearestHullPoint(smooth, [azimuth], noCurvature).values[0]);
  near(t, found, [30, 240, 300, 330], 1e-9);
});
