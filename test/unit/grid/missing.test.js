import t from "tap";
import { estimate, performanceOf, readFits, readIrfs, validateGrid, writeIrfs } from "../../../dist/index.js";
import { estimateRun } from "../../../dist/runs/estimate-run.js";
import { gridOf } from "../../support/grids.js";
import { areaOf, evenEdges, makeIrf, moments, probabilities } from "../../support/irfs.js";
import { cosDeg, near, range, total } from "../../support/numbers.js";

/** Bin b runs from 2^b to 2^(b + 1) TeV. */
const BINS = 16;
const ENERGIES = range(BINS + 1).map((edge) => 2 ** edge);
const trueArea = (zenith) =>
  range(BINS).map((bin) => 1e5 / cosDeg(zenith) ** 2 / (1 + Math.exp(3 * (2 - bin - 3 * Math.log2(cosDeg(zenith))))));
const without = (values, from, to, blank) => values.map((value, bin) => (bin >= from && bin < to ? blank : value));
const areaGrid = (spoil, zeniths = [20, 40, 60]) =>
  gridOf(zeniths.map((zenith) => [{ zenith }, { aeff: areaOf(spoil(trueArea(zenith), zenith)) }]));
const tableAt = (grid, zenith, options, component = "aeff") => [
  ...estimate(grid, component, { zenith }, options).irf.data[0],
];
const gapsAt = (grid, zenith, component = "aeff", options) =>
  estimate(grid, component, { zenith }, options).warnings.filter((warning) => warning.includes("TeV"));

const ENDS = { 20: 11, 40: 14, 60: 16 };
const shortGrid = (blank = 0) => areaGrid((area, zenith) => without(area, ENDS[zenith], BINS, blank));

for (const blank of [0, NaN, Infinity]) {
  t.test(`a range that ends in ${blank} leaves the other bins as a full range would`, async (t) => {
    const [short, full] = [await shortGrid(blank), await areaGrid((area) => area)];
    for (const method of ["auto", "linear"]) {
      for (const [zenith, end] of [
        [20.001, 14],
        [30, 14],
        [50, 16],
        [17, 14],
        [63, 16],
      ]) {
        const options = { method, extrapolation: "simplex" };
        const expected = without(tableAt(full, zenith, options), end, BINS, 0);
        near(t, tableAt(short, zenith, options), expected, 2e-3, `${method} at ${zenith}°`);
      }
    }
    near(t, tableAt(short, 21)[12], trueArea(21)[12], 0.01, "beside the node that lacks the bin");
    near(t, tableAt(short, 20), without(trueArea(20), 11, BINS, 0), 1e-7, "a node gives its own template");
    t.strictSame(tableAt(short, 22, { method: "nearest" }), tableAt(short, 20));
  });
}

t.test("an answer says which energies rest on fewer templates, and which on none", async (t) => {
  const grid = await shortGrid();
  t.strictSame(gapsAt(grid, 30), [
    "aeff rests on fewer templates from 2050 to 16400 TeV: data are missing in t0.fits, t1.fits [missing-data]",
    "aeff has no data in any template in use from 16400 to 65500 TeV; it is given as 0 there [missing-data]",
  ]);
  t.match(gapsAt(grid, 20), [/no data .* from 2050 to 65500 TeV/]);
  t.strictSame(gapsAt(grid, 60), []);
});

t.test("holes are bridged, and NaN below the threshold hardly moves it", async (t) => {
  const full = await areaGrid((area) => area);
  for (const [from, to, blank, tolerance] of [
    [9, 10, NaN, 1e-3],
    [8, 12, -Infinity, 1e-3],
    [9, 10, 0, 1e-3],
    [0, 2, NaN, 0.05],
  ]) {
    const grid = await areaGrid((area, zenith) => (zenith === 40 ? without(area, from, to, blank) : area));
    for (const zenith of [30, 50])
      near(t, tableAt(grid, zenith).slice(3), tableAt(full, zenith).slice(3), tolerance, `${blank} from bin ${from}`);
    t.match(gapsAt(grid, 30), [/fewer templates/]);
  }
  const { irfs } = readIrfs(await readFits(writeIrfs([areaOf([1, NaN, 3])])));
  t.strictSame([...irfs.aeff.data[0]], [1, 0, 3], "readIrfs stays finite");
});

t.test("a range that ends within a bin does not lower the energies above it", async (t) => {
  const full = await areaGrid((area) => area);
  for (const share of [0.1, 0.6]) {
    const grid = await areaGrid((area, zenith) =>
      zenith === 20 ? without(area.with(10, share * area[10]), 11, BINS, 0) : area,
    );
    for (const method of ["auto", "linear"])
      for (const zenith of [30, 50])
        near(
          t,
          tableAt(grid, zenith, { method }).slice(13),
          tableAt(full, zenith, { method }).slice(13),
          0.03,
          `${method} at ${zenith}°`,
        );
    near(t, tableAt(grid, 20)[10], share * trueArea(20)[10], 1e-6, "the node keeps its bin");
  }
});

t.test("a template that lacks its rise gets one at its own threshold", async (t) => {
  const logEnergies = evenEdges(-2, 6, 32);
  const edges = { energy_true: logEnergies.map(Math.exp) };
  const area = (x, bin) => 1e5 / (1 + Math.exp(-3 * (logEnergies[bin] + 0.125 - x)));
  const template = (x) => makeIrf("AEFF_2D", ([bin]) => (x === 1 && bin < 12 ? NaN : area(x, bin)), { edges });
  const grid = await gridOf([0, 1].map((x) => [{ x }, { aeff: template(x) }]));
  const { irf } = estimate(grid, "aeff", { x: 0.5 }, { method: "linear" });
  const expected = range(32).map((bin) => Math.sqrt(area(0, bin) * area(1, bin)));
  near(t, [...irf.data[0]].slice(6), expected.slice(6), 0.06);
});

t.test("a PSF goes on narrowing above a node's range", async (t) => {
  const edges = { energy_true: ENERGIES, rad: evenEdges(0, 1, 200) };
  const sigma = (bin) => 0.2 * 0.9 ** bin;
  const density = (bin, rad) =>
    Math.exp(-0.5 * (rad / sigma(bin)) ** 2) / (2 * Math.PI * ((sigma(bin) * Math.PI) / 180) ** 2);
  const psf = (end) => makeIrf("PSF_TABLE", ([bin], [, , rad]) => (bin < end ? density(bin, rad) : 0), { edges });
  const grid = await gridOf([20, 40, 60].map((zenith) => [{ zenith }, { psf: psf(zenith === 40 ? 12 : BINS) }]));
  const centers = range(200).map((bin) => (bin + 0.5) / 200);
  for (const zenith of [10, 30, 50]) {
    const columns = probabilities(estimate(grid, "psf", { zenith }, { extrapolation: "auto" }).irf);
    const means = columns.map((masses) => moments(masses, centers).mean);
    near(
      t,
      means,
      range(BINS).map((bin) => sigma(bin) * Math.sqrt(Math.PI / 2)),
      0.03,
      `Rayleigh's mean at ${zenith}°`,
    );
  }
});

t.test("a template goes on at its own level, whatever the axis", async (t) => {
  const grid = await gridOf([
    [{ zenith: 0 }, { aeff: areaOf([100, 100, 100, 0, 0]) }],
    [{ zenith: 60 }, { aeff: areaOf([900, 900, 900, 450, 90]) }],
  ]);
  const half = (Math.acos(0.75) * 180) / Math.PI;
  near(t, tableAt(grid, half, { method: "linear" }), [300, 300, 300, 150, 30], 1e-5);
});

t.test("zeros below the threshold, and above an area that has died away, are real", async (t) => {
  const grid = await gridOf([
    [{ zenith: 0 }, { aeff: areaOf([1e4, 1e4, 1e3, 10, 0]) }],
    [{ zenith: 60 }, { aeff: areaOf([0, 1e4, 1e3, 10, 0]) }],
  ]);
  const half = (Math.acos(0.75) * 180) / Math.PI;
  near(t, tableAt(grid, half, { method: "linear" }), [100, 1e4, 1e3, 10, 0], 1e-5);
  t.match(gapsAt(grid, half), [/^aeff starts abruptly in t1.fits at 2 TeV/]);
  t.equal(gapsAt(grid, half).length, 1);
});

t.test("an area that starts above its threshold is warned of, unless NaN or all templates say so", async (t) => {
  const isWarned = async (blank, ends) => {
    const grid = await areaGrid((area, zenith) => without(area, 0, ends[zenith] ?? 0, blank));
    return gapsAt(grid, 50).some((warning) => warning.includes("abruptly"));
  };
  t.ok(await isWarned(0, { 60: 6 }));
  t.notOk(await isWarned(NaN, { 60: 6 }), "stand-ins take their place");
  t.notOk(await isWarned(0, { 20: 6, 40: 6, 60: 6 }), "no template has more to tell");
  t.ok(trueArea(60)[2] < 0.1 * trueArea(60)[15] && !(await isWarned(0, { 60: 2 })), "a threshold's last events");
});

t.test("an offset that a template lacks", async (t) => {
  const edges = { energy_true: ENERGIES, offset: [0, 1, 2] };
  const build = (blank) =>
    gridOf(
      [20, 40].map((zenith) => {
        const area = ([bin, row]) => (row && zenith === 20 ? blank : undefined) ?? trueArea(zenith)[bin] / (1 + row);
        return [{ zenith }, { aeff: makeIrf("AEFF_2D", area, { edges }) }];
      }),
    );
  for (const blank of [NaN, 0]) {
    const grid = await build(blank);
    near(t, tableAt(grid, 25), tableAt(await build(undefined), 25), 1e-5);
    t.match(gapsAt(grid, 25), [/fewer templates .* \(at some offsets\)/]);
  }
});

t.test("a background goes on above a node's range", async (t) => {
  const build = (blank) =>
    gridOf(
      [20, 40].map((zenith) => {
        const rate = ([bin]) => (zenith === 20 && bin >= 11 ? blank : undefined) ?? zenith * 2 ** (-2.7 * bin);
        return [{ zenith }, { bkg: makeIrf("BKG_2D", rate, { edges: { energy: ENERGIES } }) }];
      }),
    );
  const full = await build(undefined);
  for (const blank of [0, NaN]) {
    const grid = await build(blank);
    for (const method of ["auto", "linear"])
      near(t, tableAt(grid, 21, { method }, "bkg"), tableAt(full, 21, { method }, "bkg"), 1e-4, method);
    t.match(gapsAt(grid, 21, "bkg"), [/^bkg rests on fewer templates from 2050 to 65500 TeV/]);
  }
});

const edispOf = (density) =>
  makeIrf("EDISP_2D", density, { edges: { energy_true: [1, 2, 4, 8], migra: evenEdges(0, 2, 40), offset: [0, 1] } });
const bell = (migra) => Math.exp(-0.5 * ((migra - 1) / 0.2) ** 2) / 0.2 / Math.sqrt(2 * Math.PI);

t.test("every method takes a PDF's missing columns from the other templates", async (t) => {
  const grid = await gridOf([
    [{ zenith: 20 }, { edisp: edispOf(([bin], [, migra]) => (bin < 2 ? bell(migra) : NaN)) }],
    [{ zenith: 40 }, { edisp: edispOf((_, [, migra]) => bell(migra)) }],
  ]);
  const expected = tableAt(grid, 40, {}, "edisp");
  for (const method of ["auto", "linear", "quantile", "moment-morph"]) {
    for (const zenith of [25, 43]) {
      const options = { method, extrapolation: "simplex" };
      near(t, tableAt(grid, zenith, options, "edisp"), expected, 1e-4, `${method} at ${zenith}°`, 1);
      t.match(gapsAt(grid, zenith, "edisp", options), [/^edisp rests on fewer templates from 4 to 8 TeV/]);
    }
  }
});

t.test("a NaN within a PDF is no hole in it", async (t) => {
  const edisp = edispOf(([, bin]) => (bin === 20 ? NaN : 0.5));
  const grid = await gridOf([20, 40].map((zenith) => [{ zenith }, { edisp }]));
  const [masses] = probabilities(estimate(grid, "edisp", { zenith: 30 }).irf);
  near(t, masses, new Array(40).fill(1 / 40), 1e-6);
  near(t, total(masses), 1, 1e-6);
});

t.test("a run's average has stand-ins for the time without data", async (t) => {
  const grid = await shortGrid();
  const samples = [38, 42].map((zenith) => ({ point: { zenith }, weight: 0.5 }));
  const { irf, warnings } = estimateRun(grid, samples).aeff;
  near(t, irf.data[0][15], (trueArea(38)[15] + trueArea(42)[15]) / 2, 2e-3);
  near(t, irf.data[0][9], (tableAt(grid, 38)[9] + tableAt(grid, 42)[9]) / 2, 1e-6);
  t.equal(warnings.length, 1);
  t.match(warnings, [/fewer templates from 2050 to 65500 TeV/]);
});

t.test("validation compares only what has data", async (t) => {
  const flat = (ends) =>
    gridOf(ends.map((end, x) => [{ x }, { aeff: areaOf(without(new Array(8).fill(100), end, 8, 0)) }]));
  for (const ends of [
    [5, 8, 6],
    [8, 5, 8],
  ])
    for (const { mean } of Object.values(validateGrid(await flat(ends)).components.aeff.methods)) t.ok(mean < 1e-5);
});

t.test("a lookup beside cells without data leaves them out", async (t) => {
  const edges = { energy_true: [1, 2, 4, 8], offset: [0, 1, 2] };
  const aeff = makeIrf("AEFF_2D", ([bin, row]) => (bin === 2 || row === 1 ? NaN : 100), { edges });
  const grid = await gridOf([20, 40].map((zenith) => [{ zenith }, { aeff }]));
  const samples = [25, 35].map((zenith) => ({ point: { zenith }, weight: 0.5 }));
  for (const { irf } of [
    estimate(grid, "aeff", { zenith: 30 }, { method: "linear" }),
    estimateRun(grid, samples, { method: "linear" }).aeff,
  ]) {
    const curve = (offset) => performanceOf({ aeff: irf }, { offset, energy: [3, 3.9, 4.1] }).curves.aeff;
    near(t, [...curve(0.5), ...curve(0.95)], [100, 100, 0, 100, 100, 0], 1e-6);
    t.same(curve(1.05), [0, 0, 0]);
  }
});
