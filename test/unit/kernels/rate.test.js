import t from "tap";
import { mixRates } from "../../../dist/kernels/rate.js";
import { shiftedBins } from "../../../dist/kernels/shift.js";
import { near, range, total } from "../../support/numbers.js";
import { seeded } from "../../support/random.js";

/** (Σ w √B)² in one cell. */
function blendAt(templates, cell, energies) {
  const bin = cell % energies;
  let roots = 0;
  for (const { rates, logRoots, weight, bins, gains } of templates) {
    const [a, b, share] = [cell - bin + bins.lower[bin], cell - bin + bins.upper[bin], bins.share[bin]];
    const filled = weight * ((rates[a] > 0) * (1 - share) + (rates[b] > 0) * share);
    roots += filled * 2 ** ((1 - share) * logRoots[a] + share * logRoots[b] + gains[bin]);
  }
  return roots ** 2;
}

t.test("backgrounds of any shape, with empty bins, follow their formula", async (t) => {
  const random = seeded(5);
  for (const [energies, pixels] of [
    [1, 1],
    [2, 7],
    [3, 4],
    [5, 3],
    [8, 9],
    [21, 451],
    [4100, 2],
  ]) {
    const logEnergy = Float64Array.from(range(energies), (bin) => bin / 2);
    const tables = range(3).map(() => {
      const logRoots = Float32Array.from(range(energies * pixels), () => random.between(-40, 10));
      return { logRoots, rates: logRoots.map((log) => (random.next() < 0.3 ? 0 : 4 ** log)) };
    });
    const shifted = (table) => ({
      ...table,
      weight: random.between(0.1, 1),
      bins: shiftedBins(logEnergy, random.between(-1, 1)),
      gains: logEnergy.map(() => random.between(-2, 2)),
    });
    const blends = [
      { templates: tables.slice(0, 2).map(shifted), weight: 0.3 },
      { templates: tables.slice(2).map(shifted), weight: 0.2 },
      { templates: tables.map(shifted), weight: 0.5 },
    ];
    const expected = range(energies * pixels).map((cell) =>
      total(blends.map(({ templates, weight }) => weight * blendAt(templates, cell, energies))),
    );
    // Neighbours differ by up to 30 decades here, and float32 holds that step to about 5e-6.
    near(t, mixRates(blends), expected, 2e-5, `${energies} × ${pixels}`);
  }
});
