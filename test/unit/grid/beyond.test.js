import t from "tap";
import { areaErrorOf } from "../../../dist/grid/area-error.js";
import { describeGrid } from "../../../dist/grid/describe.js";
import { locatePoint } from "../../../dist/grid/locate.js";
import { axisCenters, demoIrfs, estimate, estimateAll } from "../../../dist/index.js";
import { irfDistance } from "../../../dist/irf/distance.js";
import { integralsOf } from "../../../dist/irf/integrals.js";
import { isProblem, testApp } from "../../support/app.js";
import { gridFiles, gridOf } from "../../support/grids.js";
import { evenEdges, makeIrf } from "../../support/irfs.js";
import { cosDeg, near, range, total, worstError } from "../../support/numbers.js";
import { seeded } from "../../support/random.js";

const AUTO = { extrapolation: "auto" };
const BINS = 16;
const ENERGIES = evenEdges(-3, 5, BINS).map(Math.exp);
const edges = { energy: ENERGIES, energy_true: ENERGIES, offset: [0, 1, 2], migra: evenEdges(0.2, 3, 28) };

/** A node whose response follows a threshold, with noise. `lacking` empties its area's last bins. */
function noisyIrfs(random, { zenith, a = 0, b = 0 }, { lacking = 0, held = 1, psf = "PSF_KING" } = {}) {
  const noise = (size = 0.1) => Math.exp(random.between(-size, size));
  const threshold = -2 - 2.4 * Math.log(cosDeg(zenith)) + 0.3 * a - 0.2 * b * b;
  const above = (bin) => -2.75 + bin / 2 - threshold;
  const [bias, size] = [noise(), noise()];
  const table = (name, valueOf) => makeIrf(name, ([bin, ...rest]) => valueOf(above(bin), bin, rest), { edges });
  const gauss = (migra) => Math.exp(-0.5 * ((0.25 + 0.1 * migra - bias) / 0.2) ** 2) / (0.2 * Math.sqrt(2 * Math.PI));
  const column = (valueOf) => table("AEFF_2D", valueOf).data[0];
  const sigma = column((x) => size * noise() * (0.05 + 0.05 * Math.exp(-x / 2)));
  const [one, none] = [1, 0].map((value) => column(() => value));
  const parameters =
    psf === "PSF_KING"
      ? [column(() => 2.5 * noise()), sigma]
      : [one, sigma, column(() => 0.1 * noise()), sigma.map((own) => 2 * own), none, none];
  return {
    aeff: table("AEFF_2D", (x, bin) => (bin < BINS - lacking ? (1e5 * noise()) / (1 + Math.exp(-3 * x)) : 0)),
    edisp: table("EDISP_2D", (x, bin, [migra]) => held * gauss(migra)),
    psf: { ...table("AEFF_2D", () => 1), class: psf, data: parameters },
    bkg: table("BKG_2D", (x) => noise() * Math.exp(-2.7 * x)),
    rad_max: table("RAD_MAX_2D", (x, bin) => (bin > 10 ? 0.1 : size * (0.1 + 0.05 * Math.exp(-x / 2)))),
    gh_cuts: table("GH_CUTS_2D", (x, bin) => (bin === 0 ? 1 : 0.97 / (1 + size * Math.exp(-x)))),
  };
}

const product = (axes) =>
  Object.entries(axes).reduce(
    (points, [name, values]) => points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
const scattered = (count, names) => (random) =>
  range(count).map(() => ({
    zenith: random.between(25, 55),
    ...Object.fromEntries(names.map((name) => [name, random.between(0, name === "azimuth" ? 360 : 1)])),
  }));
const ZENITHS = [25, 40, 55];
const PERIODIC = { axes: [{ name: "zenith" }, { name: "azimuth", period: 360 }] };
const LAYOUTS = {
  "two nodes": { points: () => product({ zenith: [25, 55] }) },
  "a lattice in 2 axes": { points: () => product({ zenith: ZENITHS, a: [0, 1] }), psf: "PSF_3GAUSS" },
  "a lattice in 3 axes": { points: () => product({ zenith: ZENITHS, a: [0, 0.4, 1], b: [0, 1] }) },
  "a lattice without a corner": { points: () => product({ zenith: ZENITHS, a: [0, 0.5, 1], b: [0, 1] }).slice(1) },
  "scattered nodes in 2 axes": { points: scattered(9, ["a"]), psf: "PSF_3GAUSS" },
  "scattered nodes in 4 axes": { points: scattered(30, ["a", "b", "c"]) },
  "a periodic lattice": { points: () => product({ zenith: ZENITHS, azimuth: [30, 150, 270] }), manifest: PERIODIC },
  "scattered, periodic nodes": { points: scattered(9, ["azimuth"]), manifest: PERIODIC },
  twins: {
    points: () => product({ zenith: ZENITHS, azimuth: [60, 300] }),
    manifest: { axes: [{ name: "zenith" }] },
  },
  "missing bins": { points: scattered(8, ["a"]), lacks: true },
  "partial PDFs": { points: scattered(6, ["a"]), manifest: { normalise: false }, held: 0.8 },
};

const between = (from, to, share) =>
  Object.fromEntries(Object.keys(from).map((name) => [name, from[name] + share * (to[name] - from[name])]));

/** The last share of the way at which `holds`, and the first at which it does not. */
function boundary(holds, from, to) {
  let [low, high] = [0, 1];
  while (high - low > 1e-7) {
    const middle = (low + high) / 2;
    [low, high] = holds(between(from, to, middle)) ? [middle, high] : [low, middle];
  }
  return [low, high];
}

const answers = (grid, options) => (point) => {
  try {
    return Boolean(locatePoint(grid, point, options));
  } catch (error) {
    if (error.code !== "outside-grid") throw error;
    return false;
  }
};

/** The greatest difference of two estimates, as a share of each row's greatest value. */
function stepBetween(first, second) {
  const steps = Object.keys(first).flatMap((component) =>
    first[component].irf.data.map((column, k) => {
      const floor = component === "bkg" ? 0 : Math.max(...column.filter(Number.isFinite));
      // An area's bins are 0 once no template in use has data there.
      const end = component === "aeff" ? BINS - 2 : undefined;
      return worstError(second[component].irf.data[k].slice(0, end), column.slice(0, end), floor);
    }),
  );
  return Math.max(...steps);
}

for (const [name, { points, manifest, lacks, ...more }] of Object.entries(LAYOUTS)) {
  t.test(`extrapolation=auto has no step on ${name}`, async (t) => {
    const random = seeded(name.length);
    const nodes = points(random);
    const grid = await gridOf(
      nodes.map((point, k) => [point, noisyIrfs(random, point, { ...more, lacking: lacks ? k % 3 : 0 })]),
      manifest,
    );
    const center = Object.fromEntries(
      Object.keys(nodes[0]).map((axis) => [axis, total(nodes.map((node) => node[axis])) / nodes.length]),
    );
    if (name === "twins") center.azimuth = 70;
    for (const ray of range(2)) {
      const far = Object.fromEntries(
        Object.entries(center).map(([axis, value]) => [axis, value + random.between(-3, 3)]),
      );
      far.zenith = ray % 2 ? 85 : 0;
      const [inside, outside] = boundary(answers(grid), center, far);
      const [end] = boundary(answers(grid, AUTO), center, far);
      const at = (share) => estimateAll(grid, between(center, far, share), AUTO);
      const [before, after] = [at(inside - 1e-6), at(outside + 1e-6)];
      t.same([before.aeff.extrapolation, after.aeff.extrapolation], ["none", "auto"]);
      t.ok(stepBetween(before, after) < 1e-3, `at the hull: ${stepBetween(before, after)}`);
      const errors = [inside - 1e-6, outside + 1e-6].map((share) =>
        areaErrorOf(grid, [{ point: between(center, far, share), weight: 1 }], { extrapolation: "auto" })
          .at([...axisCenters(grid.components.aeff.frame.axes[0])], 0.5)
          .map((error) => error || 0),
      );
      near(
        t,
        errors[0].slice(0, BINS - 2),
        errors[1].slice(0, BINS - 2),
        1e-2,
        "nor has the area's error, which rises from a node as a root",
        1,
      );

      // Halve towards the larger difference: a jump would stay.
      let [low, high] = [inside / 2, end].map((share) => ({ share, found: at(share) }));
      while (high.share - low.share > 1e-6) {
        const share = (low.share + high.share) / 2;
        const middle = { share, found: at(share) };
        if (stepBetween(low.found, middle.found) > stepBetween(middle.found, high.found)) high = middle;
        else low = middle;
      }
      t.ok(stepBetween(low.found, high.found) < 1e-3, `on the way out: ${stepBetween(low.found, high.found)}`);

      const { aeff, edisp, bkg, rad_max: radMax, gh_cuts: cuts } = at(end);
      t.ok([aeff, edisp, bkg].every(({ irf }) => irf.data[0].every((value) => value >= 0 && value < Infinity)));
      near(t, integralsOf(edisp.irf), range(2 * BINS).fill(more.held ?? 1), 2e-3, "the EDISP keeps its integral");
      t.same([...radMax.irf.data[0].slice(11, BINS)], range(5).fill(Math.fround(0.1)), "a shared cut stays");
      t.ok(
        cuts.irf.data[0].every((cut, cell) => (cell % BINS ? cut > 0 && cut < 1 : cut === 1)),
        "a fill value stays, and no cut becomes one",
      );
    }
  });
}

const modelGrid = (zeniths, manifest) =>
  gridOf(
    zeniths.map((zenith) => [{ zenith }, demoIrfs({ zenith })]),
    manifest,
  );

t.test("beyond the model's nodes, auto is nearer to its truth than simplex and nearest", async (t) => {
  const grid = await modelGrid([30, 40, 50]);
  for (const zenith of [5, 57]) {
    const truth = demoIrfs({ zenith });
    for (const component of ["aeff", "edisp", "psf", "bkg"]) {
      const [auto, ...named] = ["auto", "simplex", "nearest"].map((extrapolation) =>
        irfDistance(estimate(grid, component, { zenith }, { extrapolation }).irf, truth[component], truth.aeff),
      );
      t.ok(auto < Math.min(...named), `${component} at ${zenith}°: ${auto} against ${named}`);
    }
  }
});

const smallGrid = (points, manifest) =>
  gridOf(
    points.map((point) => [point, noisyIrfs(seeded(1), point)]),
    manifest,
  );

t.test("the reach is a quarter in air mass, and on other axes half a spacing or a quarter of the range", async (t) => {
  const grid = await smallGrid(product({ zenith: [20, 40, 60], a: [0, 0.2, 1] }));
  const within = answers(grid, AUTO);
  // sec(66.42°) = 2.5
  const asked = [0, 66.4, 66.5].map((zenith) => within({ zenith, a: 0.5 }));
  t.same(asked, [true, true, false]);
  t.same(
    [-0.26, -0.24, 1.39, 1.41].map((a) => within({ zenith: 30, a })),
    [false, true, true, false],
  );
  const reach = describeGrid(grid).axes.flatMap((axis) => axis.reach);
  near(t, reach, [0, (Math.acos(0.4) * 180) / Math.PI, -0.25, 1.4], 1e-6);
  t.ok(within({ zenith: reach[1], a: reach[2] }), "its stated ends are within it");
  t.throws(() => locatePoint(grid, { zenith: 70, a: 0 }, AUTO), /reach.*factor of 1.462, and the limit is 1.25/);
  t.throws(() => locatePoint(grid, { zenith: 10, a: 0 }), /ask with extrapolation=auto/);
  t.throws(() => locatePoint(grid, { zenith: 70, a: 0 }), /beyond the reach/, "and is not recommended past it");
});

t.test("an axis that is the zenith's cosine or secant by its name gets the zenith's estimates and reach", async (t) => {
  const cos = (zenith) => Math.cos((zenith * Math.PI) / 180);
  const over = (name, of) => gridOf([20, 40, 60].map((zenith) => [{ [name]: of(zenith) }, demoIrfs({ zenith })]));
  const plain = await over("zenith", Number);
  for (const [name, of] of Object.entries({ cos_zd: cos, cosZenith: cos, airmass: (zenith) => 1 / cos(zenith) })) {
    const grid = await over(name, of);
    for (const zenith of [5, 50, 65]) {
      const [found, expected] = [
        estimate(grid, "aeff", { [name]: of(zenith) }, AUTO),
        estimate(plain, "aeff", { zenith }, AUTO),
      ];
      near(t, found.irf.data[0], expected.irf.data[0], 1e-4);
      near(t, found.expectedError, expected.expectedError, 0.01);
    }
    near(t, describeGrid(grid).axes[0].reach, [0, (Math.acos(0.4) * 180) / Math.PI].map(of).sort(), 1e-6);
    t.throws(() => locatePoint(grid, { [name]: -0.1 }, AUTO), /no direction above the horizon/);
  }
  const misnamed = await over("cos_zd", Number);
  t.same(describeGrid(misnamed).axes[0].reach, [10, 70], "values that are no cosines make an ordinary axis");
});

t.test("a run's summary and its IRFs agree that its last seconds are outside", async (t) => {
  const { get } = await testApp(t, {
    g: gridFiles(
      [20, 40].map((zenith) => [{ zenith }, demoIrfs({ zenith })]),
      { site: { latitude: 28.8, longitude: -17.9 }, ...AUTO },
    ),
  });
  const answers = [];
  // The Crab rises through 20° at 22:37:45.
  for (const second of range(12).map((step) => 30 * step)) {
    const stop = new Date(Date.parse("2026-01-01T22:35:00Z") + 1000 * second).toISOString();
    const query = `ra=83.6&dec=22&start=2026-01-01T22:10:00Z&stop=${stop}`;
    const { intervals: runs } = (await get(`/v1/grids/g/intervals?${query}&step=1h`)).json();
    answers.push([runs[0].extrapolated, (await get(runs[0].irfs.replace("irfs?", "irfs/aeff?"))).json().extrapolated]);
  }
  t.same(new Set(answers.map(String)), new Set(["false,false", "true,true"]));
});

t.test("max_extrapolation shortens the reach, and one node has none", async (t) => {
  const grid = await smallGrid(product({ zenith: [20, 40] }), { axes: [{ name: "zenith", max_extrapolation: 5 }] });
  t.same(describeGrid(grid).axes[0].reach, [15, 45]);
  t.ok(locatePoint(grid, { zenith: 15 }, AUTO));
  t.throws(() => locatePoint(grid, { zenith: 14 }, AUTO), /the manifest allows 5/);
  const single = await smallGrid([{ zenith: 20 }], AUTO);
  t.equal(estimate(single, "aeff", { zenith: 20 }).extrapolation, "none");
  t.throws(() => locatePoint(single, { zenith: 21 }), /one node; ask with extrapolation=nearest/);
});

t.test("a manifest sets the default, and a named method goes on in its own way", async (t) => {
  const grid = await smallGrid(product({ zenith: [20, 40, 60] }), AUTO);
  const at = (zenith, options) => estimate(grid, "aeff", { zenith }, options);
  t.match(at(10), { method: "auto", extrapolation: "auto", warnings: [/outside the grid/] });
  t.ok(at(0).expectedError > at(10).expectedError && at(10).expectedError > at(19).expectedError);
  t.throws(() => at(10, { extrapolation: "none" }), { code: "outside-grid" });
  t.same(at(10, { method: "linear" }), at(10, { method: "linear", extrapolation: "visible-edges" }));
  t.match(at(10, { method: "nearest" }), { extrapolation: "nearest", expectedError: null });
  t.throws(() => at(70, { method: "linear" }), /beyond the reach/);
});

t.test("a run may be partly outside, and a far zenith that is no axis has no trend to follow", async (t) => {
  const site = { latitude: 28.8, longitude: -17.9 };
  const stated = (a) => [{ a }, { aeff: makeIrf("AEFF_2D", () => 1e5, { keywords: { ZEN_PNT: 20 } }) }];
  const { get } = await testApp(t, {
    along: gridFiles(
      [20, 40, 60].map((zenith) => [{ zenith }, noisyIrfs(seeded(1), { zenith })]),
      { site, ...AUTO },
    ),
    fixed: gridFiles([0, 1].map(stated), { axes: [{ name: "a" }], ...AUTO }),
  });
  // The Crab culminates at 7° from this site, at about 00:00.
  const run = await get("/v1/grids/along/irfs/aeff?ra=83.6&dec=22&start=2026-01-01T21:00&stop=2026-01-02T00:00");
  t.match(run.json(), { extrapolated: true, extrapolation: "auto" });
  t.match(run.json().warnings.join(), /% of the run's time is outside/);
  t.ok(run.json().expected_error > 0);
  isProblem(t, await get("/v1/grids/fixed/irfs/aeff?a=0.5&zenith=40"), 422, /no axis.*extrapolation=nearest/);
});

t.test("a header's safe threshold moves with the response", async (t) => {
  // The area is the same at each node, one bin (0.5 in ln E) further on for each step of 0.25 in air mass.
  const node = (step) => [
    { zenith: (Math.acos(1 / (1.25 + step / 4)) * 180) / Math.PI },
    {
      aeff: makeIrf("AEFF_2D", ([bin]) => [1e3, 1e4, 1e5, 1e4, 1e2, 1][bin - 3 - step] ?? 0, {
        edges,
        keywords: { LO_THRES: Math.exp(step / 2) },
      }),
    },
  ];
  const { irf } = estimate(await gridOf([0, 1].map(node)), "aeff", node(2)[0], AUTO);
  near(t, irf.keywords.LO_THRES, Math.E, 1e-3);
});

t.test("the noise between two close nodes is no trend", async (t) => {
  const area = (zenith, noise = 1) => makeIrf("AEFF_2D", () => (1e5 * noise) / cosDeg(zenith) ** 2, { edges });
  const build = (zeniths) => gridOf(zeniths.map((zenith, k) => [{ zenith }, { aeff: area(zenith, k ? 1 : 1.03) }]));
  for (const [zeniths, zenith] of [
    [[20, 20.3, 40, 60], 5],
    [[60, 59, 40, 20], 65],
  ])
    near(t, estimate(await build(zeniths), "aeff", { zenith }, AUTO).irf.data[0], area(zenith).data[0], 0.06);
  const pair = await build([45, 45.1]);
  t.throws(() => estimate(pair, "aeff", { zenith: 52 }, AUTO), {
    code: "outside-grid",
    message: /ill-conditioned.*=nearest/,
  });
  t.equal(locatePoint(pair, { zenith: 45.5 }, AUTO).extrapolation, "auto");
});
