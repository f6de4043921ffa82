// The histograms of the selected events, and a tally of what fell outside them.
import { binOf } from "./bins.js";
import type { TemplateConfig } from "./config.js";
import type { Selection } from "./cuts.js";
import type { SimulatedEvent } from "./event-list.js";
import { hasOneOffset } from "./simulation.js";

/** Files round their values, so an event may lie this far outside the simulated range. */
const SLACK = { energy: 1e-3, offset: 0.01 };

/** Tables have the layout of `Irf.data`: the first axis runs fastest. */
export class EventCounts {
  /** Shape (energy, offset): the events that pass all cuts. */
  readonly area: Float64Array;
  /** Shape (energy, migra, offset): the same events. */
  readonly migration: Float64Array;
  /** Shape (energy, offset, rad): the events that pass the cut on the score, whatever their theta. */
  readonly spread: Float64Array;
  usable = 0;
  selected = 0;
  /** Events beyond each range. Those of the bins count only events that would else have been in a table. */
  readonly outside = { simulatedEnergy: 0, viewcone: 0, recoEnergy: 0, offset: 0, migra: 0, rad: 0 };
  readonly trueEnergies = { min: Infinity, max: -Infinity };
  readonly offsets = { min: Infinity, max: -Infinity };

  constructor(
    private readonly config: TemplateConfig,
    private readonly selection: Selection,
  ) {
    const { energy, offset, migra, rad } = config.bins;
    this.area = new Float64Array((energy.length - 1) * (offset.length - 1));
    this.migration = new Float64Array(this.area.length * (migra.length - 1));
    this.spread = new Float64Array(rad ? this.area.length * (rad.length - 1) : 0);
  }

  private noteRanges({ trueEnergy, offset }: SimulatedEvent): void {
    const { outside, trueEnergies, offsets } = this;
    const { energy_min, energy_max, viewcone_min, viewcone_max } = this.config.simulation;
    this.usable++;
    trueEnergies.min = Math.min(trueEnergies.min, trueEnergy);
    trueEnergies.max = Math.max(trueEnergies.max, trueEnergy);
    offsets.min = Math.min(offsets.min, offset);
    offsets.max = Math.max(offsets.max, offset);
    if (trueEnergy < energy_min * (1 - SLACK.energy) || trueEnergy > energy_max * (1 + SLACK.energy))
      outside.simulatedEnergy++;
    if (viewcone_min < viewcone_max && (offset < viewcone_min - SLACK.offset || offset > viewcone_max + SLACK.offset))
      outside.viewcone++;
  }

  add(event: SimulatedEvent): void {
    this.noteRanges(event);
    const { config, selection, outside } = this;
    const { bins } = config;
    const energy = binOf(bins.energy, event.trueEnergy);
    if (energy < 0) return;
    if ((selection.scoreCuts ?? selection.thetaCuts) && binOf(bins.reco_energy, event.recoEnergy) < 0)
      outside.recoEnergy++;
    if (!selection.passesScore(event)) return;

    const energies = bins.energy.length - 1;
    const offset = binOf(bins.offset, event.offset);
    if (bins.rad && offset >= 0) {
      const rad = binOf(bins.rad, event.theta);
      if (rad < 0) outside.rad++;
      else this.spread[energy + energies * offset + this.area.length * rad]++;
    }
    if (!selection.passesTheta(event)) return;

    // A point source's showers are not shared out among offsets, so every one that is selected counts for the area.
    if (offset < 0 && !hasOneOffset(config.simulation)) return;
    this.selected++;
    this.area[energy + energies * Math.max(offset, 0)]++;
    const migra = binOf(bins.migra, event.recoEnergy / event.trueEnergy);
    if (offset < 0) outside.offset++;
    else if (migra < 0) outside.migra++;
    else this.migration[energy + energies * (migra + (bins.migra.length - 1) * offset)]++;
  }
}
