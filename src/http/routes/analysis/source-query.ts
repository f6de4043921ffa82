// The query parameters that describe a point source, and how it is observed.
import type { QueryOf } from "../../../api/schema.js";
import { within } from "../../../base/errors.js";
import type { OnOffOptions } from "../../../irf/derived/fold.js";
import { USUAL_SIGNIFICANCE } from "../../../irf/derived/significance.js";
import type { SourceFields } from "../../../lists/source.js";
import { MAX_SPECTRUM_ROWS } from "../../../lists/spectrum-file.js";
import { parseTime } from "../../../time/clock.js";
import { quantity, TIME } from "../../query.js";
import { queryClock, type ClockQuery } from "../../sky-query.js";
import { binningOf, binningParameters, ENERGY, numberList, OFFSET, ON_RADIUS } from "./parameters.js";

const DNDE = quantity("cm-2 s-1 TeV-1");
export const DURATION = { ...quantity("s"), exclusiveMinimum: 0, maximum: 1e12 } as const;
export const LIVETIME = { ...DURATION, examples: [3600] } as const;
export const SIGNIFICANCE = {
  type: "number",
  minimum: 0.01,
  maximum: 1e4,
  default: USUAL_SIGNIFICANCE,
  description: "Of a detection, by Li & Ma (1983), equation 17.",
} as const;

export const SPECTRUM_PARAMETERS = {
  flux_amplitude: {
    ...DNDE,
    exclusiveMinimum: 0,
    maximum: 1e6,
    description: "dN/dE at `reference_energy`. Needs `spectral_index`.",
    examples: [3.8e-11],
  },
  flux_crab: {
    type: "number",
    exclusiveMinimum: 0,
    maximum: 1e9,
    description:
      "In place of `flux_amplitude`: this many times the Crab Nebula's spectrum, or with `spectral_index`, its dN/dE at `reference_energy`.",
  },
  spectral_index: {
    type: "number",
    minimum: 0,
    maximum: 10,
    "x-rule": "must be from 0 to 10: the spectrum falls as E^-index",
    description: "The spectrum falls as E^-index.",
    examples: [2.5],
  },
  spectral_curvature: {
    type: "number",
    minimum: -1,
    maximum: 10,
    default: 0,
    description: "A log parabola's β: the index grows by β ln(E / `reference_energy`), with the natural logarithm.",
  },
  reference_energy: { ...ENERGY, default: 1 },
  cutoff_energy: { ...ENERGY, description: "Multiplies the spectrum by exp(-E / `cutoff_energy`)." },
  spectrum_energy: numberList(
    ENERGY,
    "The rising true energies of a table. It is not extrapolated: gamma rays from beyond it are not counted.",
    MAX_SPECTRUM_ROWS,
  ),
  spectrum_dnde: numberList(
    { ...DNDE, minimum: 0, maximum: 1e30 },
    "dN/dE at those energies, in place of a model.",
    MAX_SPECTRUM_ROWS,
  ),
  spectrum_attenuation: numberList(
    { type: "number", minimum: 0, maximum: 1, "x-rule": "must be from 0 to 1: it is exp(-τ), not τ" },
    "What the model is multiplied by at those energies, such as exp(-τ) of the EBL.",
    MAX_SPECTRUM_ROWS,
  ),
} as const;

export const SOURCE_PARAMETERS = {
  ...SPECTRUM_PARAMETERS,
  decay_index: {
    type: "number",
    minimum: 0,
    maximum: 10,
    "x-rule": "must be from 0 to 10: the flux falls as t^-index",
    description: "The flux falls as t^-index, where t is the time since the onset.",
  },
  decay_delay: { ...DURATION, description: "From the onset to the start of the observation." },
  decay_onset: { ...TIME, description: "The time of the onset, in place of `decay_delay`." },
  decay_reference: {
    ...DURATION,
    description: "The t at which the source has the stated spectrum. Default: the start.",
  },
} as const;

export const ON_OFF_PARAMETERS = {
  offset: OFFSET,
  on_radius: {
    ...ON_RADIUS,
    description: "The ON region, for full-enclosure IRFs; default 0.1. Point-like ones have their RAD_MAX.",
  },
  on_off_ratio: {
    type: "number",
    minimum: 1e-6,
    maximum: 1e6,
    description: "Li & Ma's α: ON exposure over OFF exposure. Default: 0.2.",
  },
  ...binningParameters("energy", 5),
} as const;

export function sourceFields(query: QueryOf<typeof SOURCE_PARAMETERS> & ClockQuery): SourceFields {
  const { decay_onset: onset } = query;
  const own = Object.fromEntries(Object.entries(query).filter(([name]) => name in SOURCE_PARAMETERS));
  return {
    ...own,
    decay_onset: onset === undefined ? onset : within("decay_onset", () => parseTime(onset, queryClock(query))),
  };
}

export function onOffOptions(query: QueryOf<typeof ON_OFF_PARAMETERS>): OnOffOptions {
  const { offset, on_radius: onRadius, on_off_ratio: onOffRatio } = query;
  return { offset, onRadius, onOffRatio, energy: binningOf(query, "energy") };
}
