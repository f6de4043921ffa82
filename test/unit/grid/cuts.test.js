import t from "tap";
import { estimate } from "../../../dist/index.js";
import { gridOf } from "../../support/grids.js";
import { areaOf, makeIrf } from "../../support/irfs.js";
import { near, range } from "../../support/numbers.js";

const BINS = 12;
const edges = { energy: range(BINS + 1).map((edge) => 2 ** edge), offset: [0, 1] };
const CLASS = { rad_max: "RAD_MAX_2D", gh_cuts: "GH_CUTS_2D", al_cuts: "AL_CUTS_2D" };

/** The threshold rises by two bins from x = 0 to x = 1. */
const cutGrid = (component, cutAt, manifest, frame = { edges }) =>
  gridOf(
    [0, 1].map((x) => [
      { x },
      {
        aeff: areaOf(range(BINS).map((bin) => (bin < 1 + 2 * x ? 0 : 1e5))),
        [component]: makeIrf(CLASS[component], ([bin, row]) => cutAt(x, bin, row), frame),
      },
    ]),
    manifest,
  );
const cutsAt = (grid, component, x = 0.4) => [...estimate(grid, component, { x }).irf.data[0]];
const falling = (bin) => 0.1 + 0.3 * 0.7 ** bin;

t.test("a cut that the templates share comes back as it is", async (t) => {
  for (const component of Object.keys(CLASS)) {
    const grid = await cutGrid(component, (_, bin) => falling(bin));
    t.strictSame(cutsAt(grid, component), range(BINS).map(falling).map(Math.fround), component);
  }
});

t.test("also beside bins and offsets that differ", async (t) => {
  const cutAt = (x, bin, row) => (row ? falling(bin - 2 * x) : falling(bin) + (bin === 4 ? 0.01 * x : 0));
  const cuts = cutsAt(await cutGrid("rad_max", cutAt, {}, { edges: { ...edges, offset: [0, 1, 2] } }), "rad_max", 0.5);
  range(BINS).forEach((bin) => near(t, cuts[bin], cutAt(0.5, bin, 0), bin === 4 ? 1e-3 : 1e-7, `bin ${bin}`));
  near(t, cuts[BINS + 2], falling(1), 2e-3, "a cut that follows the threshold is shifted");
});

t.test("cuts that nearly agree are nearly kept", async (t) => {
  for (const apart of [1e-6, 1e-4, 1e-2]) {
    const grid = await cutGrid("rad_max", (x, bin) => falling(bin) * (1 + apart * x));
    near(t, cutsAt(grid, "rad_max"), range(BINS).map(falling), apart + 1e-7);
  }
});

const hints = async (...args) =>
  estimate(await cutGrid(...args), args[0], { x: 0.5 }).warnings.filter((warning) => warning.includes("fill_values"));

t.test("an undeclared fill value is named", async (t) => {
  for (const [component, fill, cut] of [
    ["rad_max", 0.32, (bin) => 0.2 - 0.005 * bin],
    ["rad_max", 0.5, () => 0.15],
    ["al_cuts", 20, (bin) => 9 - 0.3 * bin],
    ["gh_cuts", 0.98, (bin) => 0.3 + 0.04 * bin],
    ["gh_cuts", 0.1, (bin) => 0.5 + 0.02 * bin],
  ]) {
    for (const isFill of [(x, bin) => bin < 2 + x, (x, bin) => bin > 8 + x]) {
      const cutAt = (x, bin) => (isFill(x, bin) ? fill : cut(bin));
      t.match(await hints(component, cutAt), [`fill_values: { ${component}: ${fill} }`]);
      t.strictSame(await hints(component, cutAt, { fill_values: { [component]: fill } }), []);
    }
  }
  t.match(await hints("gh_cuts", (x, bin) => (bin === x ? 0.998 + 0.001 * x : 0.3)), [/0\.998 looks like/]);
});

t.test("a constant cut, a clipping bound and a shared step are none", async (t) => {
  const clipped = (value, low, high) => Math.min(Math.max(value, low), high);
  for (const [component, cutAt] of [
    ["rad_max", (x) => (x ? 0.32 : 0.2)],
    ["rad_max", (x, bin) => clipped(0.6 * 0.8 ** (bin - 2 * x), 0.1, 0.32)],
    ["rad_max", (_, bin) => (bin < 3 ? 0.32 : 0.15)],
    ["gh_cuts", (x, bin) => clipped(0.12 * (bin - 1 - x), 0.1, 0.95)],
  ])
    t.strictSame(await hints(component, cutAt), []);
});

t.test("the cut beside a run of fill values is not named in their place", async (t) => {
  const edges = { energy: range(11).map((edge) => 2 ** edge), offset: [0, 1, 2] };
  const cuts = (x) => makeIrf("GH_CUTS_2D", ([bin]) => (x && bin > 6 ? -1 : 0.5 + 0.02 * bin - 0.1 * x), { edges });
  const grid = await gridOf([0, 1].map((x) => [{ x }, { gh_cuts: cuts(x) }]));
  t.match(estimate(grid, "gh_cuts", { x: 0.5 }).warnings, [/fill_values: { gh_cuts: -1 }/]);
});
