import t from "tap";
import { estimate, estimateAll } from "../../../dist/index.js";
import { gridOf } from "../../support/grids.js";
import { areaOf, gaussianEdisp, makeIrf } from "../../support/irfs.js";
import { near } from "../../support/numbers.js";

const pair = (component, first, second, manifest) =>
  gridOf(
    [
      [{ x: 0 }, { [component]: first }],
      [{ x: 1 }, { [component]: second }],
    ],
    manifest,
  );
const linear = (grid, component, x, column = 0) => [
  ...estimate(grid, component, { x }, { method: "linear", extrapolation: "simplex" }).irf.data[column],
];
const cuts = (name, values) =>
  makeIrf(name, ([bin]) => values[bin], { edges: { energy: [1, 2, 3, 4, 5] }, pointLike: true });

t.test("AEFF is blended in logarithms above a floor of 1 m², and 0 stays 0", async (t) => {
  const grid = await pair("aeff", areaOf([100, 0, 0, 0.5]), areaOf([10000, 100, 0, 0.5]));
  near(t, linear(grid, "aeff", 0.5), [1000, 10, 0, 0], 1e-6);
  t.strictSame(linear(grid, "aeff", 0), [100, 0, 0, 0.5], "a node is its template");
  t.throws(() => linear(grid, "aeff", 100), /overflows/);
});

t.test("cuts are never negative, and fill values are not blended", async (t) => {
  const grid = await pair(
    "rad_max",
    cuts("RAD_MAX_2D", [0.25, Infinity, 9, 9]),
    cuts("RAD_MAX_2D", [0.125, 0.5, 0.25, 9]),
    { fill_values: { rad_max: 9 } },
  );
  t.strictSame(linear(grid, "rad_max", 0.5), [0.1875, 0.5, 0.25, 9]);
  t.strictSame(linear(grid, "rad_max", 3), [0, 0.5, 0.25, 9]);
  const gammaness = await pair("gh_cuts", cuts("GH_CUTS_2D", [1, 0, 0.25, 1]), cuts("GH_CUTS_2D", [0.5, 0.5, 0.75, 1]));
  t.strictSame(
    [...estimate(gammaness, "gh_cuts", { x: 0.5 }).irf.data[0]],
    [0.5, 0.5, 0.5, 1],
    "for auto, 0 is no cut either",
  );
});

t.test("a classifier's cut may be negative", async (t) => {
  const grid = await pair("gh_cuts", cuts("GH_CUTS_2D", [-0.5, -0.5, 2, 1]), cuts("GH_CUTS_2D", [-0.25, 0.25, 3, 1]));
  for (const method of ["auto", "linear"]) {
    t.strictSame([...estimate(grid, "gh_cuts", { x: 0.5 }, { method }).irf.data[0]], [-0.375, -0.125, 2.5, 1]);
  }
});

t.test("parametric PSFs stand in for their empty cells, ignore unused Gaussians, and are normalised", async (t) => {
  const gauss = await pair(
    "psf",
    makeIrf("PSF_3GAUSS", ([bin]) => [1, bin ? 0 : 0.1, 0, 0, 0, 0]),
    makeIrf("PSF_3GAUSS", () => [1, 0.4, 0.5, 0.8, 0, 0]),
  );
  near(
    t,
    [1, 2, 3].flatMap((column) => linear(gauss, "psf", 0.5, column)),
    [0.25, 0.25, 0.25, 0.25, 0.8, 0.8],
    1e-6,
  );
  near(t, linear(gauss, "psf", 0.5)[0], 1 / (2 * (0.25 ** 2 + 0.25 * 0.8 ** 2) * (Math.PI / 180) ** 2), 1e-6);
  near(t, estimate(gauss, "psf", { x: 0.5 }).irf.data[1], [0.2, 0.2], 1e-6, "auto takes the geometric mean");
  near(t, estimate(gauss, "psf", { x: 0 }).irf.data[1], [0.1, 0], 1e-6, "a node gives its own template");
  const king = await pair(
    "psf",
    makeIrf("PSF_KING", ([bin]) => (bin ? [0, 0] : [2, 0.1])),
    makeIrf("PSF_KING", () => [4, 0.2]),
  );
  near(
    t,
    [0, 1].flatMap((column) => linear(king, "psf", 0.5, column)),
    [3, 3, 0.15, 0.15],
    1e-6,
  );
  t.equal(linear(king, "psf", -2)[0], 0, "a King profile with γ ≤ 1 has no integral, so it is empty");
});

t.test("a zero below one background's threshold does not empty the estimate", async (t) => {
  const grid = await pair(
    "bkg",
    makeIrf("BKG_2D", ([bin]) => [0, 1][bin]),
    makeIrf("BKG_2D", () => 9),
  );
  t.strictSame(linear(grid, "bkg", 0.5), [4.5, 5]);
  near(t, estimate(grid, "bkg", { x: 0.5 }).irf.data[0], [2.25, 4], 1e-6);
});

t.test("thresholds are blended in logarithms; text is kept where the templates agree", async (t) => {
  const grid = await pair(
    "aeff",
    areaOf([5], { keywords: { LO_THRES: 0.1, TELESCOP: "A", CONFIG: "x" } }),
    areaOf([5], { keywords: { LO_THRES: 0.4, TELESCOP: "A", CONFIG: "y" } }),
  );
  t.strictSame(estimate(grid, "aeff", { x: 0.5 }).irf.keywords, { TELESCOP: "A", LO_THRES: 0.2 });
});

t.test("the method that is reported is the one that was used", async (t) => {
  const grid = await gridOf([0, 1].map((x) => [{ x }, { aeff: areaOf([5]), edisp: gaussianEdisp(1, 0.1) }]));
  const used = (x, options) => Object.values(estimateAll(grid, { x }, options)).map(({ method }) => method);
  t.strictSame(used(0.5, {}), ["auto", "auto"]);
  t.strictSame(used(0.5, { method: "quantile" }), ["linear", "quantile"]);
  t.strictSame(used(2, { extrapolation: "simplex" }), ["linear", "moment-morph"]);
  t.strictSame(used(2, { extrapolation: "nearest" }), ["nearest", "nearest"]);
  t.throws(
    () => estimate(grid, "aeff", { x: 0.5 }, { method: "quantile" }),
    /does not fit aeff .*use auto, linear, nearest/,
  );
});

t.test("an extrapolated area overflows only where float32 does", async (t) => {
  // 2^(1 + x)
  const grid = await pair("aeff", areaOf([2]), areaOf([4]));
  near(t, linear(grid, "aeff", 126.9), [2 ** 127.9], 1e-6);
  for (const x of [127.1, 500]) t.throws(() => linear(grid, "aeff", x), /overflows/);
});
