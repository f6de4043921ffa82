import t from "tap";
import { expectedCounts, liMaSignificance, tabulatedSpectrum } from "../../../dist/index.js";
import { integralFlux } from "../../../dist/response/spectrum.js";
import { near, total } from "../../support/numbers.js";
import { evenEdges, logEdges, tableOf } from "../../support/tables.js";

const PLANE = [logEdges(0.01, 1000, 25), [0, 1]];
const aeff = tableOf("AEFF_2D", PLANE, () => 1e5);
const psf = tableOf("PSF_3GAUSS", PLANE, () => [1, 0.1, 0, 0, 0, 0]);
const bkg = tableOf("BKG_2D", PLANE, (energy) => 1e-4 * energy ** -3);
const OPTIONS = { spectrum: { amplitude: 1e-11, index: 2 }, livetime: 1000, energy: { edges: [1, 2, 10] } };
/** ∫ E⁻² dE over the two bins, times amplitude, area in cm² and time. */
const GAMMAS = [1 / 2, 4 / 10].map((integral) => integral * 1e-11 * 1e9 * 1000);
const backgroundWithin = (...radii) =>
  [3 / 8, 0.12].map((integral, bin) => integral * 1e-4 * 1e6 * 1000 * Math.PI * ((radii[bin] * Math.PI) / 180) ** 2);

t.test("Li & Ma", async (t) => {
  const equation17 = (on, off, a) =>
    Math.sqrt(2 * (on * Math.log((((1 + a) / a) * on) / (on + off)) + off * Math.log(((1 + a) * off) / (on + off))));
  near(t, liMaSignificance(69, 1046, 0.03), equation17(69, 1046, 0.03), 1e-12);
  near(t, liMaSignificance(10, 100, 0.2), -equation17(10, 100, 0.2), 1e-12, "a deficit");
  near(t, liMaSignificance(5, 0, 0.2), Math.sqrt(10 * Math.log(6)), 1e-12, "nothing OFF");
  near(t, liMaSignificance(0, 5, 0.2), -Math.sqrt(10 * Math.log(1.2)), 1e-12, "nothing ON");
  t.equal(liMaSignificance(0, 0, 0.2), 0);
  near(t, liMaSignificance(1e12 + 1e3, 1e12, 1), 1e3 / Math.sqrt(2e12), 1e-5, "the Gaussian limit");
});

t.test("a power law on full-enclosure IRFs", async (t) => {
  const {
    bins,
    total: all,
    warnings,
  } = expectedCounts({ aeff, psf, bkg }, { ...OPTIONS, onRadius: 0.2, onOffRatio: 0.5 });
  const [signal, background] = [GAMMAS.map((count) => count * (1 - Math.exp(-2))), backgroundWithin(0.2, 0.2)];
  near(t, bins.signal, signal, 2e-4);
  near(t, bins.background, background, 2e-4);
  near(t, bins.significance[1], liMaSignificance(signal[1] + background[1], 2 * background[1], 0.5), 2e-4);
  near(t, all.significance, liMaSignificance(total([...signal, ...background]), 2 * total(background), 0.5), 2e-4);
  t.match(warnings, [/no edisp/]);
});

t.test("energy dispersion moves the signal", async (t) => {
  // With migra even over 1 to 2, a spectrum E⁻² gains the factor <migra> = 1.5.
  const edisp = tableOf("EDISP_2D", [PLANE[0], evenEdges(1, 2, 4), [0, 1]], () => 1);
  const { bins } = expectedCounts({ aeff: { ...aeff, pointLike: true }, edisp }, OPTIONS);
  near(
    t,
    bins.signal,
    GAMMAS.map((count) => 1.5 * count),
    2e-4,
  );
  t.ok([...bins.background, ...bins.significance].every(Number.isNaN), "no background, so no significance");
});

t.test("a log parabola", async (t) => {
  // With index 1 it is a Gaussian in ln E, whose integral is E0 √(π / β).
  const spectrum = { amplitude: 1e-11, index: 1, curvature: 0.8, reference: 3 };
  const counts = expectedCounts({ aeff: { ...aeff, pointLike: true } }, { spectrum, livetime: 1000 });
  near(t, counts.total.signal, 10 * 3 * Math.sqrt(Math.PI / 0.8), 1e-6);
  t.equal(counts.edges.length, 26, "five bins a decade");
});

t.test("a background that rises steeply, and then falls, is integrated across its bend", async (t) => {
  // The bend is at the centre of a bin, so the table holds this curve exactly.
  const edges = logEdges(0.1, 10, 5);
  const bent = tableOf("BKG_2D", [edges, [0, 1]], (energy) => 1e-4 * energy ** (energy < 1 ? 5 : -3));
  const { bins } = expectedCounts({ aeff, psf, bkg: bent }, { ...OPTIONS, energy: { edges: [0.3, 0.6, 2] } });
  const integrals = [(0.6 ** 6 - 0.3 ** 6) / 6, (1 - 0.6 ** 6) / 6 + 3 / 8];
  const perIntegral = backgroundWithin(0.1, 0.1)[0] / (3 / 8);
  integrals.forEach((integral, bin) => near(t, bins.background[bin], integral * perIntegral, 1e-4));
});

t.test("point-like IRFs take their background within each bin's RAD_MAX", async (t) => {
  const radMax = tableOf(
    "RAD_MAX_2D",
    [
      [0.1, 2, 100],
      [0, 1],
    ],
    (energy) => (energy < 2 ? 0.25 : 0.125),
  );
  const irfs = { aeff: { ...aeff, pointLike: true }, rad_max: radMax, bkg };
  const { bins } = expectedCounts(irfs, OPTIONS);
  near(t, bins.signal, GAMMAS, 2e-4);
  near(t, bins.background, backgroundWithin(0.25, 0.125), 2e-4);
  t.throws(() => expectedCounts(irfs, { ...OPTIONS, onRadius: 0.1 }), /already includes its directional cut/);
});

t.test("bins that the IRFs do not cover stay out of the total", async (t) => {
  const partial = tableOf("BKG_2D", PLANE, (energy) => (energy > 10 ? 0 : 1e-4));
  const {
    bins,
    total: all,
    warnings,
  } = expectedCounts({ aeff, psf, bkg: partial }, { ...OPTIONS, energy: { edges: [0.005, 1, 2, 50] } });
  t.same(bins.significance.map(Number.isNaN), [true, false, true]);
  t.same([all.signal, all.background], [bins.signal[1], bins.background[1]]);
  t.match(warnings.at(-1), /start at 0.005, 2 TeV; the total leaves them out/);
  t.throws(() => expectedCounts({ aeff, bkg }, OPTIONS), { code: "not-found", message: /no psf/ });
});

t.test("an integral flux is the closed form's, also of a steep spectrum and far beyond a cut-off", async (t) => {
  near(t, integralFlux({ amplitude: 1, index: 8 }, 1, 10), (1 - 1e-7) / 7, 2e-5);
  for (const cutoff of [10, 0.1, 0.02])
    near(t, integralFlux({ amplitude: 1, index: 0, cutoff }, 1, 1e3), cutoff * Math.exp(-1 / cutoff), 1e-4);
  const gaussian = { amplitude: 1, index: -1, cutoff: 0.2, cutoffIndex: 2 };
  near(t, integralFlux(gaussian, 1, 1e3), 0.02 * Math.exp(-25), 1e-4);
});

t.test("a line that is narrower than a step of the fold gives its flux, wherever it lies", async (t) => {
  for (const center of [1.5, 1.507, 1.517]) {
    // A triangle of 0.2% at its base.
    const spectrum = tabulatedSpectrum([0.5, 0.999 * center, center, 1.001 * center, 20], [0, 0, 1e-9, 0, 0]);
    const { bins } = expectedCounts({ aeff, psf }, { ...OPTIONS, spectrum, onRadius: 2 });
    near(t, bins.signal[0], 1e-9 * 0.001 * center * 1e9 * 1000, 1e-3, `at ${center} TeV`);
    near(t, integralFlux(spectrum, 1, 2), 1e-9 * 0.001 * center, 1e-3);
  }
});

t.test("a bin's background goes smoothly to that beside an empty cell", async (t) => {
  const edges = logEdges(0.1, 10, 10);
  const countsWith = (first) => {
    const table = tableOf("BKG_2D", [edges, [0, 1]], (energy) => (energy < edges[1] ? first : 1e-4));
    return expectedCounts({ aeff, psf, bkg: table }, { ...OPTIONS, energy: { edges: edges.slice(0, 3) } });
  };
  const flat = ((edges[2] - edges[1]) * backgroundWithin(0.1, 0.1)[0]) / (3 / 8);
  for (const first of [0, 1e-30, 1e-12, 1e-7])
    near(t, countsWith(first).bins.background[1], flat, 1e-4, `beside ${first}`);
  const steps = Array.from({ length: 800 }, (_, k) => countsWith(1e-4 * Math.exp(-k / 100)).bins.background[1]);
  t.ok(steps.slice(1).every((count, k) => Math.abs(count / steps[k] - 1) < 0.005));
  t.match(countsWith(0).warnings.join(), /no background event was simulated in the bins that start at 0.1 TeV/);
});

t.test("an extended source is folded with the PSF", async (t) => {
  const shareOf = (extension, onRadius, table = psf) =>
    expectedCounts({ aeff, psf: table, bkg }, { ...OPTIONS, extension, onRadius }).bins.signal[0] / GAMMAS[0];
  for (const sigma of [0.005, 0.05, 0.2, 0.7])
    for (const radius of [0.03, 0.1, 0.4, 1.5])
      near(
        t,
        shareOf({ sigma }, radius),
        1 - Math.exp(-(radius ** 2) / 2 / (0.01 + sigma ** 2)),
        5e-3,
        `σ ${sigma}, ${radius}°`,
      );
  near(t, shareOf({ radius: 1 }, 0.3), 0.09, 1e-3, "well within a disc, the PSF changes nothing");
  near(t, shareOf({ radius: 0.2 }, 1), 1, 1e-3);
  t.throws(
    () => expectedCounts({ aeff: { ...aeff, pointLike: true } }, { ...OPTIONS, extension: { sigma: 0.1 } }),
    /only for a point/,
  );
});

t.test("dead time lowers the signal, and not the background", async (t) => {
  const { bins } = expectedCounts({ aeff, psf, bkg }, { ...OPTIONS, onRadius: 2, livetime: 800, liveFraction: 0.8 });
  near(
    t,
    bins.signal,
    GAMMAS.map((count) => 0.8 * count),
    2e-4,
  );
  near(t, bins.background, backgroundWithin(2, 2), 2e-4);
});
