import t from "tap";
import {
  expectedCounts,
  liMaSignificance,
  rateEnergyThreshold,
  sensitivityOf,
  tabulatedSpectrum,
  timeToDetection,
} from "../../../dist/index.js";
import { near, range } from "../../support/numbers.js";
import { logEdges, tableOf } from "../../support/tables.js";

const PLANE = [logEdges(0.01, 1000, 25), [0, 1]];
const aeff = tableOf("AEFF_2D", PLANE, () => 1e5);
const psf = tableOf("PSF_3GAUSS", PLANE, () => [1, 0.1, 0, 0, 0, 0]);
const bkg = tableOf("BKG_2D", PLANE, (energy) => 1e-4 * energy ** -3);
const IRFS = { aeff, psf, bkg };
const ERG = 1.602176634;
const within = (radius) => 1 - Math.exp(-0.5 * (radius / 0.1) ** 2);
/** In s⁻¹, from 1 to 10 TeV: of 1e-11 E⁻² before the cut, and of the background. */
const GAMMAS = 0.9 * 1e-11 * 1e9;
const backgroundWithin = (radius) => 0.495 * 1e-4 * 1e6 * Math.PI * ((radius * Math.PI) / 180) ** 2;
const sigma = (signal, background) => liMaSignificance(signal + background, 5 * background, 0.2);
const SOURCE = { spectrum: { amplitude: 1e-11, index: 2 }, energy: { edges: [1, 10] } };

t.test("the threshold by rate lies between the bins, and moves smoothly", async (t) => {
  // With an area of E^2.62 times a bell in ln E, dN/dE is that bell.
  const areaPeaking = (peak, bins, stray = 0) =>
    tableOf("AEFF_2D", [logEdges(0.001, 100, bins), [0, 1]], (energy) =>
      energy < 0.0016 ? stray : 1e6 * energy ** 2.62 * Math.exp(-0.5 * (Math.log(energy / peak) / 0.5) ** 2),
    );
  const peaks = range(30).map((step) => 0.05 * 1.02 ** step);
  near(
    t,
    peaks.map((peak) => rateEnergyThreshold(areaPeaking(peak, 50))),
    peaks,
    0.005,
    "10 bins a decade",
  );
  near(
    t,
    peaks.map((peak) => rateEnergyThreshold(areaPeaking(peak, 25))),
    peaks,
    0.04,
    "5 bins a decade",
  );
  near(t, rateEnergyThreshold(areaPeaking(0.1, 50, 0.1)), 0.1, 0.005, "a stray event far below");
  t.same(rateEnergyThreshold(tableOf("AEFF_2D", PLANE, () => 0)), NaN);
});

t.test("each criterion limits the sensitivity in its turn", async (t) => {
  const at = (livetime, more) =>
    sensitivityOf(IRFS, { livetime, onRadius: 0.2, energy: SOURCE.energy, ...more }).differential[0];
  const fluxFor = (excess, livetime) => (1e-11 * ERG * excess) / (GAMMAS * within(0.2) * livetime);
  const [short, middle, long] = [at(100), at(1e5), at(1e8)];
  t.same(
    [short, middle, long].map(({ limitedBy }) => limitedBy),
    ["events", "significance", "background"],
  );
  near(t, short.e2dnde, fluxFor(10, 100), 1e-3);
  near(t, sigma(middle.excess, backgroundWithin(0.2) * 1e5), 5, 1e-3);
  near(t, middle.e2dnde, fluxFor(middle.excess, 1e5), 1e-3);
  near(t, long.e2dnde, fluxFor(0.05 * backgroundWithin(0.2), 1), 1e-3);
  near(t, at(100, { minEvents: 30 }).e2dnde, fluxFor(30, 100), 1e-3);
  near(t, sigma(at(1e5, { significance: 3 }).excess, backgroundWithin(0.2) * 1e5), 3, 1e-3);
});

t.test("the best radius of a Gaussian on a large background is 1.585σ", async (t) => {
  const options = { livetime: 1e10, backgroundFraction: 0, energy: { edges: [1, 2, 10] } };
  const { differential, integral } = sensitivityOf(IRFS, options);
  near(
    t,
    [...differential, ...integral].map(({ onRadius }) => onRadius),
    Array(4).fill(0.1585),
    0.01,
  );
  const [{ onRadius, flux }] = integral;
  near(t, sigma(flux * 1e9 * within(onRadius) * 1e10, backgroundWithin(onRadius) * 1e10), 5, 2e-3, "the integral flux");
});

t.test("IRFs that tell less give less, or a refusal", async (t) => {
  const options = { livetime: 100, energy: SOURCE.energy };
  const pointLike = { aeff: { ...aeff, pointLike: true }, bkg, rad_max: tableOf("RAD_MAX_2D", PLANE, () => 0.1) };
  const [found] = sensitivityOf(pointLike, options).differential;
  near(t, [found.e2dnde, found.background], [(1e-11 * ERG * 10) / (GAMMAS * 100), backgroundWithin(0.1) * 100], 1e-3);
  t.throws(() => sensitivityOf(pointLike, { ...options, onRadius: 0.1 }), /takes no radius/);
  t.throws(() => sensitivityOf({ ...pointLike, rad_max: undefined }, options), /no rad_max/);
  t.throws(() => sensitivityOf({ aeff, psf }, options), /no bkg/);
  t.throws(() => timeToDetection({ aeff, bkg }, SOURCE), /no psf/);

  const holed = tableOf("BKG_2D", PLANE, (energy) => (energy > 10 ? 0 : 1e-4 * energy ** -3));
  const { differential, warnings } = sensitivityOf(
    { ...IRFS, bkg: holed },
    { livetime: 100, energy: { edges: [1, 10, 100] } },
  );
  t.same([differential[0].limitedBy, differential[1].limitedBy, differential[1].e2dnde], ["events", null, NaN]);
  t.match(warnings.join(), /do not cover the bins that start at 10 TeV/);

  // SCALE says that this PSF holds half of the gamma rays.
  const scale = 0.25 / ((0.1 * Math.PI) / 180) ** 2;
  const half = tableOf("PSF_3GAUSS", PLANE, () => [scale, 0.1, 0, 0, 0, 0], { keywords: { NORMED: false } });
  const [whole, halved] = [psf, half].map(
    (one) => sensitivityOf({ ...IRFS, psf: one }, options).differential[0].e2dnde,
  );
  near(t, halved / whole, 2, 1e-3);
});

t.test("spectra: a cut-off, a table and a decay", async (t) => {
  const pointLike = { aeff: { ...aeff, pointLike: true } };
  const count = (spectrum, more) => expectedCounts(pointLike, { ...SOURCE, spectrum, livetime: 1000, ...more });
  near(
    t,
    count({ amplitude: 1e-11, index: 0, cutoff: 3 }).total.signal,
    10 * 3 * (Math.exp(-1 / 3) - Math.exp(-10 / 3)),
    2e-4,
  );
  const table = tabulatedSpectrum([1, 3, 10], [1e-11, 1e-11 / 9, 1e-13]);
  near(t, count(table).total.signal, 1000 * GAMMAS, 2e-4);
  const beyond = count(table, { energy: { edges: [0.1, 1, 10, 100] } });
  t.same(beyond.bins.signal.map(Number.isNaN), [true, false, true]);
  t.match(beyond.warnings.join(), /table covers 1 to 10 TeV.*not extrapolated/);
  t.throws(() => count(tabulatedSpectrum([2e3, 1e4], [1, 1])), /energies are in TeV/);
  t.throws(() => count(tabulatedSpectrum([2, 1], [1, 1])), /must rise/);
  const decayed = (decay) => count(SOURCE.spectrum, { decay }).total.signal / GAMMAS;
  near(t, decayed({ index: 1, delay: 100 }), 100 * Math.log(11), 2e-4);
  near(t, decayed({ index: 2, delay: 100, reference: 10 }), 100 * (1 / 100 - 1 / 1100), 2e-4);
});

t.test("the time to detection", async (t) => {
  const [signal, background] = [GAMMAS * within(0.1), backgroundWithin(0.1)];
  const { livetime } = timeToDetection(IRFS, { ...SOURCE, significance: 7 });
  near(t, sigma(signal * livetime, background * livetime), 7, 2e-4);

  const fading = (delay) => timeToDetection(IRFS, { ...SOURCE, decay: { index: 2, delay } });
  const after = (delay, time) => sigma((signal * delay * time) / (delay + time), background * time);
  const early = fading(1e4).livetime;
  near(t, after(1e4, early), 5, 2e-4);
  t.ok(after(1e4, 0.99 * early) < 5, "the first crossing");
  const { livetime: none, never, total } = fading(1000);
  t.same([none, never.reason], [NaN, "fades"]);
  near(t, total.significance, Math.max(...range(2000).map((step) => after(1000, 5 * (step + 1)))), 2e-4);

  t.equal(timeToDetection(IRFS, { ...SOURCE, maxLivetime: 10 }).never.reason, "time-limit");
  t.equal(timeToDetection(IRFS, { ...SOURCE, spectrum: tabulatedSpectrum([1, 10], [0, 0]) }).never.reason, "no-signal");
  t.throws(() => timeToDetection(IRFS, { ...SOURCE, energy: { edges: [1e4, 1e5] } }), /none of the energy bins/);
});
