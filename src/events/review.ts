// Do the events fit the config, and are there enough of them?
import { IrfError } from "../base/errors.js";
import { indices, rounded, sum } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { describeBins } from "./bins.js";
import type { TemplateConfig } from "./config.js";
import type { EventCounts } from "./counts.js";
import { thrownShowers } from "./simulation.js";

/** Tails beyond the bins are normal; a larger share of the events is worth a warning. */
const TAIL = 0.01;

function refuse(message: string): never {
  throw new IrfError("invalid-file", message);
}

function span({ min, max }: { min: number; max: number }): string {
  return describeBins(Float64Array.of(min, max));
}

function simulationWarnings(counts: EventCounts, { simulation }: TemplateConfig): Warning[] {
  const { usable, outside, trueEnergies, offsets } = counts;
  const { n_showers, energy_min, energy_max, viewcone_min, viewcone_max } = simulation;
  if (usable > n_showers)
    refuse(`there are ${usable} events from ${n_showers} showers; n_showers must count every reuse`);
  const ranges: [count: number, range: string][] = [
    [outside.simulatedEnergy, `energies, ${energy_min} to ${energy_max} TeV: they span ${span(trueEnergies)} TeV`],
    [outside.viewcone, `view cone, ${viewcone_min} to ${viewcone_max} deg: they span ${span(offsets)} deg`],
  ];
  return ranges.flatMap(([count, range]) => {
    const message = warning(
      "events-lost",
      `${count} of ${usable} events lie outside the simulated ${range}; check "simulation" and the units`,
    );
    if (count > usable / 2) refuse(message);
    return count ? [message] : [];
  });
}

function rangeWarnings(counts: EventCounts, { bins }: TemplateConfig): Warning[] {
  const { usable, selected, outside, offsets } = counts;
  const offsetNote = `bins.offset is ${describeBins(bins.offset)} deg, and the events span ${span(offsets)} deg`;
  if (selected === 0) refuse(`none of the ${usable} events passes the cuts and lies in the bins; ${offsetNote}`);
  if (outside.offset === selected) refuse(`no selected event lies in the offset bin: ${offsetNote}`);
  if (outside.offset + outside.migra === selected)
    refuse("no selected event lies in bins.migra; check the units of both energies");
  const tail = (count: number, all: number, text: string): Warning[] =>
    count > TAIL * all ? [warning("events-lost", `${rounded((100 * count) / all, 3)}% of the events ${text}`)] : [];
  return [
    ...tail(outside.offset, selected, `count for AEFF but not for EDISP and PSF: ${offsetNote}`),
    ...tail(outside.recoEnergy, usable, "are lost because they lie outside bins.reco_energy, where no cut is defined"),
    ...tail(outside.migra, selected, "lie outside bins.migra; EDISP is normalised without them"),
    ...tail(outside.rad, outside.rad + sum(counts.spread), "lie outside bins.rad; the PSF is normalised without them"),
  ];
}

function binWarnings({ area }: EventCounts, { simulation, bins, min_events }: TemplateConfig): Warning[] {
  const thrown = thrownShowers(simulation, bins.energy, bins.offset);
  const [energies, offsets] = [bins.energy.length - 1, indices(bins.offset.length - 1)];
  const warn = (what: string, holds: (selected: number, thrown: number) => boolean): Warning[] => {
    const ranges = offsets.map((offset) =>
      describeBins(bins.energy, (energy) =>
        holds(area[energy + energies * offset], thrown[energy + energies * offset]),
      ),
    );
    const places = [...new Set(ranges.filter(Boolean))].map(
      (range) => `${range} TeV at offset ${describeBins(bins.offset, (offset) => ranges[offset] === range)} deg`,
    );
    const count = area.filter((selected, bin) => holds(selected, thrown[bin])).length;
    return count ? [warning("few-events", `${count} of ${area.length} bins have ${what}: ${places.join("; ")}`)] : [];
  };
  return [
    ...warn(`too few events (under ${min_events})`, (selected, showers) => showers > 0 && selected < min_events),
    ...warn("no simulated showers, and an effective area of 0", (_, showers) => showers === 0),
    ...warn(
      'more events than "simulation" has showers for',
      (selected, showers) => showers > 0 && selected > showers + 5 * Math.sqrt(showers) + 3,
    ),
  ];
}

/** Refuses what cannot be right, and returns warnings about the rest. */
export function reviewCounts(counts: EventCounts, config: TemplateConfig): string[] {
  return [simulationWarnings, rangeWarnings, binWarnings].flatMap((review) => review(counts, config));
}
