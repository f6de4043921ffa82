import t from "tap";
import { prepareErrorRates } from "../../../dist/grid/expected-error.js";
import { mergeValidation, validationStep } from "../../../dist/grid/validate.js";
import { estimate, METHODS, validateGrid } from "../../../dist/index.js";
import { gridOf } from "../../support/grids.js";
import { areaOf, makeIrf } from "../../support/irfs.js";
import { near, range, total } from "../../support/numbers.js";

const crossed = (ticks) => ticks.reduce((all, own) => all.flatMap((node) => own.map((x) => [...node, x])), [[]]);
const pointOf = (values) => Object.fromEntries(values.map((value, k) => [`x${k}`, value]));
/** Its logarithm is a plane plus 0.1 x0², so only the first axis is curved. */
const area = (values) => 1e4 * Math.exp(0.1 * total(values) + 0.1 * values[0] ** 2);
const gridOver = (nodes) =>
  gridOf(nodes.map((node) => [pointOf(node), { aeff: makeIrf("AEFF_2D", () => area(node)) }]));

for (const sizes of [
  [3, 5, 2, 2],
  [3, 3, 2, 2, 2],
  [3, 2, 2, 2, 2, 2],
  [3, 6, 6, 2],
]) {
  for (const holes of [0, 1]) {
    t.test(`${sizes.join(" × ")} with ${holes} holes`, async (t) => {
      const grid = await gridOver(crossed(sizes.map(range)).slice(holes));
      const values = sizes.map((_, k) => (k ? 0.3 : 1.5));
      const [linear, auto] = ["linear", "auto"].map((method) => estimate(grid, "aeff", pointOf(values), { method }));
      // Halfway along a chord of length 1, x² is 1/4 too high.
      near(t, linear.irf.data[0][0], area(values) * Math.exp(0.025), 1e-5);
      const mean = values.map((_, k) => total(auto.templates.map(({ point, weight }) => weight * point[`x${k}`])));
      near(t, mean, values, 1e-9, "auto's templates surround the point");
      t.type(auto.expectedError, "number");
    });
  }
}

t.test("validation in steps, in any order and through a copy, is the whole validation", async (t) => {
  const grid = await gridOver(crossed([[0, 1, 4], range(2), range(2)]));
  const steps = range(12)
    .toReversed()
    .map((position) => structuredClone(validationStep(grid, position)));
  const merged = mergeValidation(grid, steps.toReversed());
  t.strictSame(merged, validateGrid(grid));
  t.strictSame(merged.simulate_next, { x0: 2.5, x1: 0.5, x2: 0.5 });
  near(t, merged.components.aeff.methods.linear.mean, 0.1 * 1 * 3, 1e-3, "the chord from 0 to 4, at 1");
});

t.test("error rates that one thread prepares serve another", async (t) => {
  const grid = await gridOver(crossed([range(3), range(2), range(2)]));
  const copy = structuredClone(grid);
  prepareErrorRates(grid);
  t.ok(copy.components.aeff.errorRates[METHODS.indexOf("linear")].every((rate) => rate > 0));
});

t.test("a failed error estimate is null", async (t) => {
  const grid = await gridOver(crossed([range(3), range(2), range(2)]));
  Object.defineProperty(grid.space, "nodes", {
    get() {
      throw new Error("broken");
    },
  });
  const { irf, expectedError } = estimate(grid, "aeff", pointOf([1, 0.5, 0.5]), { method: "linear" });
  near(t, irf.data[0][0], area([1, 0.5, 0.5]), 1e-5);
  t.equal(expectedError, null);
});

t.test("a hole in a lattice leaves the reach at half of its step", async (t) => {
  const points = range(27).map((node) => ({ a: node % 3, b: Math.floor(node / 3) % 3, c: Math.floor(node / 9) }));
  const holed = await gridOf(points.toSpliced(13, 1).map((point) => [point, { aeff: areaOf([100, 100]) }]));
  const beyond = (a) => estimate(holed, "aeff", { a, b: 0, c: 0 }, { extrapolation: "auto" });
  t.equal(beyond(2.49).extrapolation, "auto");
  t.throws(() => beyond(3), /beyond the reach/);
});
