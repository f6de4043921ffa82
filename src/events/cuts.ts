// The event selection: fixed cuts, or cuts by reconstructed energy that keep a given share of the gamma rays.
import { IrfError } from "../base/errors.js";
import { clamp, indices, rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { binOf, describeBins } from "./bins.js";
import type { TemplateConfig } from "./config.js";
import type { ScanEvents, SimulatedEvent } from "./event-list.js";
import { QuantileSearch } from "./quantile.js";

type Test = (event: SimulatedEvent) => boolean;

export interface Selection {
  passesScore: Test;
  passesTheta: Test;
  /** Shape (reco_energy), for cuts that are not fixed. Theta is in deg. */
  scoreCuts?: number[];
  thetaCuts?: number[];
  warnings: Warning[];
}

/** The quantile of one quantity in each bin, among the events that pass. A sparse bin takes its nearest full one's. */
async function binnedQuantiles(
  scan: ScanEvents,
  { bins, min_events }: TemplateConfig,
  { name, quantity, share, passes }: { name: string; quantity: "score" | "theta"; share: number; passes: Test },
  warnings: Warning[],
): Promise<number[]> {
  const count = bins.reco_energy.length - 1;
  const searches = indices(count).map(() => new QuantileSearch(share, count));
  do {
    await scan(`${name} cuts`, (event) => {
      const bin = binOf(bins.reco_energy, event.recoEnergy);
      if (bin >= 0 && passes(event)) searches[bin].add(event[quantity]);
    });
  } while (searches.map((search) => search.endPass()).includes(false));

  const full = indices(searches.length).filter((bin) => searches[bin].count >= min_events);
  if (!full.length) {
    throw new IrfError(
      "invalid-file",
      `no bin of reconstructed energy (${describeBins(bins.reco_energy)} TeV) has the ${min_events} events that a ${name} cut needs; check the bins and the units`,
    );
  }
  if (full.some((bin) => Number.isNaN(searches[bin].value)))
    throw new IrfError("invalid-file", "the events changed while they were read");
  const sparse = describeBins(bins.reco_energy, (bin) => !full.includes(bin));
  if (sparse)
    warnings.push(
      warning(
        "few-events",
        `fewer than ${min_events} events at reconstructed energies ${sparse} TeV; the ${name} cut there is the nearest full bin's`,
      ),
    );
  const nearestFull = (bin: number): number =>
    full.reduce((best, other) => (Math.abs(other - bin) < Math.abs(best - bin) ? other : best));
  return searches.map((_, bin) => searches[nearestFull(bin)].value);
}

/** Reads the events once for each cut that is not fixed. The theta cut is found after the cut on the score. */
export async function findSelection(scan: ScanEvents, config: TemplateConfig): Promise<Selection> {
  const { gh_score = -Infinity, gh_efficiency, theta = Infinity, theta_containment } = config.cuts;
  const { theta_min = 0, theta_max = Infinity } = config.cuts;
  const selection: Selection = {
    passesScore: (event) => event.score > gh_score,
    passesTheta: (event) => event.theta < theta,
    warnings: [],
  };
  // Outside the bins there is no cut to pass.
  const cutFor = (cuts: number[], event: SimulatedEvent): number => {
    const bin = binOf(config.bins.reco_energy, event.recoEnergy);
    return bin < 0 ? NaN : cuts[bin];
  };
  if (gh_efficiency !== undefined) {
    const wanted = {
      name: "gh_score",
      quantity: "score",
      share: rounded(1 - gh_efficiency),
      passes: () => true,
    } as const;
    const cuts = await binnedQuantiles(scan, config, wanted, selection.warnings);
    selection.scoreCuts = cuts;
    selection.passesScore = (event) => event.score >= cutFor(cuts, event);
  }
  if (theta_containment !== undefined) {
    const wanted = {
      name: "theta",
      quantity: "theta",
      share: theta_containment,
      passes: selection.passesScore,
    } as const;
    const radii = await binnedQuantiles(scan, config, wanted, selection.warnings);
    const cuts = radii.map((radius) => clamp(radius, theta_min, theta_max));
    selection.thetaCuts = cuts;
    selection.passesTheta = (event) => event.theta <= cutFor(cuts, event);
  }
  return selection;
}
