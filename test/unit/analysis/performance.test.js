import t from "tap";
import {
  containmentFraction,
  containmentRadius,
  energyMigration,
  performanceOf,
  readFits,
  readIrfs,
  safeEnergyThreshold,
  tabulatePsf,
} from "../../../dist/index.js";
import { hessRun, needsData, readData } from "../../support/data.js";
import { near } from "../../support/numbers.js";
import { evenEdges, logEdges, tableOf } from "../../support/tables.js";

const PLANE = [logEdges(0.1, 100, 3), [0, 1]];
const gauss = (sigma) => [1, sigma, 0, 0, 0, 0];
const rayleigh = (sigma, fraction) => sigma * Math.sqrt(-2 * Math.log(1 - fraction));
const normal = (value, mean, sigma) => Math.exp(-0.5 * ((value - mean) / sigma) ** 2);
const edispOf = (density, energies = PLANE[0]) =>
  tableOf("EDISP_2D", [energies, evenEdges(0, 3, 600), [0, 1]], density);

t.test("containment of the three PSF classes", async (t) => {
  const single = tableOf("PSF_3GAUSS", PLANE, () => gauss(0.05));
  const king = tableOf("PSF_KING", PLANE, () => [2.5, 0.04]);
  for (const fraction of [0.01, 0.68, 0.95]) {
    near(t, containmentRadius(single, fraction, 1, 0.5), rayleigh(0.05, fraction), 1e-6, "Gauss");
    near(t, containmentRadius(tabulatePsf(single), fraction, 1, 0.5), rayleigh(0.05, fraction), 2e-3, "table");
    const radius = 0.04 * Math.sqrt(5 * ((1 - fraction) ** (-1 / 1.5) - 1));
    near(t, containmentRadius(king, fraction, 1, 0.5), radius, 1e-6, "King");
    near(t, containmentFraction(king, radius, 1, 0.5), fraction, 1e-6, "and back");
  }
  // A Gaussian's share is its amplitude times σ²: here 1 : 2 : 1.
  const triple = tableOf("PSF_3GAUSS", PLANE, () => [1, 0.05, 0.5, 0.1, 0.0625, 0.2]);
  const beyond = (normal(0.1, 0, 0.05) + 2 * normal(0.1, 0, 0.1) + normal(0.1, 0, 0.2)) / 4;
  near(t, containmentFraction(triple, 0.1, 1, 0.5), 1 - beyond, 1e-6, "three Gaussians");
  const disc = tableOf("PSF_TABLE", [...PLANE, [0, 0.2]], () => 1);
  near(t, [containmentFraction(disc, 0.1, 1, 0.5), containmentRadius(disc, 0.25, 1, 0.5)], [0.25, 0.1], 1e-9, "a disc");
  t.equal(containmentFraction(disc, 5, 1, 0.5), 1);
  t.throws(() => containmentRadius(single, 68, 1, 0.5), /between 0 and 1/);
});

t.test("an empty bin has no value and does not narrow its neighbour", async (t) => {
  const psf = tableOf("PSF_3GAUSS", PLANE, (energy) => gauss(energy < 1 ? 0 : 0.05));
  for (const irf of [psf, tabulatePsf(psf)]) {
    t.ok(Number.isNaN(containmentRadius(irf, 0.68, 0.9, 0.5)), irf.class);
    near(t, containmentRadius(irf, 0.68, 1.1, 0.5), rayleigh(0.05, 0.68), 1e-3);
  }
  const edisp = edispOf((energy, migra) => (energy < 1 ? 0 : normal(migra, 1, 0.1)));
  t.ok(Object.values(energyMigration(edisp, 0.9, 0.5)).every(Number.isNaN));
  near(t, energyMigration(edisp, 1.1, 0.5).resolution, 0.1, 1e-3);
});

t.test("bias, resolution and half-width", async (t) => {
  const measured = (density) =>
    Object.values(
      energyMigration(
        edispOf((_, migra) => density(migra)),
        1,
        0.5,
      ),
    );
  near(
    t,
    measured((migra) => normal(migra, 1.1, 0.2)),
    [0.1, 0.2, 0.2],
    1e-3,
    "normal",
  );
  near(
    t,
    measured((migra) => Number(migra > 0.5 && migra < 2)),
    [0.25, 1.5 / Math.sqrt(12), 0.75 * 0.682689],
    1e-6,
    "even",
  );
});

t.test("thresholds", async (t) => {
  const energies = logEdges(0.01, 100, 40);
  // Rises evenly in ln E from 0.1 TeV to its peak at 10 TeV; beyond 1 deg, at twice the energy.
  const ramp = (energy, offset) => Math.min(Math.max(Math.log10(energy / (offset > 1 ? 0.2 : 0.1)), 0), 2);
  const aeff = tableOf("AEFF_2D", [energies, [0, 1, 2]], ramp, { keywords: { LO_THRES: 0.3 } });
  near(t, safeEnergyThreshold(aeff), 0.1 * 10 ** 0.2, 1e-6);
  near(t, safeEnergyThreshold(aeff, { offset: 1.5, fraction: 0.5 }), 2, 1e-6);
  near(t, safeEnergyThreshold(tableOf("AEFF_2D", PLANE, () => 1)), 0.1, 1e-9, "high from the start");
  t.ok(Number.isNaN(safeEnergyThreshold(tableOf("AEFF_2D", PLANE, () => 0))));
  t.throws(() => safeEnergyThreshold(aeff, { offset: 3 }), { code: "outside-grid", message: /0 to 2 deg/ });

  // The bias is 10% at 0.1 TeV. One stray bin far below that has none.
  const bias = (energy) => (energy < 0.012 ? 0 : Math.max(-0.1 * Math.log10(energy), 0));
  const edisp = edispOf((energy, migra) => normal(migra, 1 + bias(energy), 0.1), energies);
  const { thresholds } = performanceOf({ aeff, edisp });
  const { energy_threshold: byArea, energy_threshold_bias: byBias, energy_threshold_header: stated } = thresholds;
  near(t, [byArea, byBias, stated], [0.1 * 10 ** 0.2, 0.11, 0.3], 1e-4);
});

t.test("defaults suit a single offset bin, open energy bins and missing components", async (t) => {
  const aeff = tableOf("AEFF_2D", [[0, 1, 4, 16, Infinity], [0.39, 0.41].map(Math.fround)], () => 7);
  const { offset, energy, curves, warnings } = performanceOf({ aeff });
  t.same([offset, energy, curves.aeff], [0.4, [2, 8], [7, 7]]);
  t.match(warnings.join(), /^the rate of gamma rays is highest in the area's first bin.* only an upper bound/);
  t.ok([...curves.psf_r68, ...curves.energy_bias, ...curves.bkg_rate].every(Number.isNaN));
  const psf = tableOf("PSF_3GAUSS", [PLANE[0], [1, 2]], () => gauss(0.05));
  t.match(performanceOf({ aeff, psf }).warnings, [/psf: 0.4 is outside its offset axis/]);
});

t.test("the published H.E.S.S. figures", needsData, async (t) => {
  const published = { 33787: [0.1415, 0.36834], 33794: [0.079436, 0.26273], 47829: [0.083286, 0.26866] };
  for (const [run, [radius, resolution]] of Object.entries(published)) {
    const { irfs } = readIrfs(await readFits(readData(hessRun(run))));
    const { curves } = performanceOf(irfs, { energy: [1], offset: 0.5 });
    near(t, curves.psf_r68, [radius], 0.02, `${run} radius`);
    near(t, curves.energy_resolution, [resolution], 0.05, `${run} resolution`);
    t.comment(run, curves.psf_r68[0], curves.energy_resolution[0]);
  }
});
