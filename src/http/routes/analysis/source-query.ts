// The query parameters that describe a source, and how it is observed.
import type { QueryOf } from "../../../api/schema.js";
import { within } from "../../../base/errors.js";
import type { OnOffOptions } from "../../../response/frame.js";
import { USUAL_SIGNIFICANCE } from "../../../response/significance.js";
import type { SourceFields } from "../../../lists/source.js";
import { MAX_SPECTRUM_ROWS } from "../../../lists/spectrum-file.js";
import { parseTime } from "../../../time/clock.js";
import { quantity, TIME } from "../../query.js";
import { queryClock, type ClockQuery } from "../../sky-query.js";
import { ANGLE, binningOf, binningParameters, ENERGY, numberList, OFFSET, ON_RADIUS } from "./parameters.js";
import { rounded } from "../../../base/numbers.js";
import { warning, type Warning } from "../../../base/warnings.js";
import type { Selection } from "../../../compute/selection.js";
import { requireThat } from "../../../irf/derived/checks.js";
import { opticalDepths } from "../../../lists/ebl.js";
import type { Source } from "../../../response/source.js";
import { ontimeOf, type Observation } from "../../../runs/observation.js";
import type { Service } from "../../../service/service.js";
import { goodTime } from "../../../time/gti.js";

const DNDE = quantity("cm-2 s-1 TeV-1");
export const DURATION = { ...quantity("s"), exclusiveMinimum: 0, maximum: 1e12 } as const;
export const LIVETIME = {
  ...DURATION,
  description: "Required at a point. With `start` and `stop`, or a stored run, the default is the run's own.",
  examples: [3600],
} as const;
export const OPTIMISE = {
  type: "boolean",
  description:
    "Choose the energy range, within the bins, and the ON radius, unless it is given, that detect soonest with at least 10 gamma rays that are 5% of the background.",
} as const;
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
      "In place of `flux_amplitude`: this many times the Crab Nebula's spectrum, or with `spectral_index`, its dN/dE at `reference_energy`. With `flux_energy_min` it is this many times the Crab's flux above that.",
  },
  flux_integral: {
    ...quantity("cm-2 s-1"),
    exclusiveMinimum: 0,
    maximum: 1e6,
    description: "In place of `flux_amplitude`: the flux above `flux_energy_min`, before any absorption.",
  },
  flux_energy_min: { ...ENERGY, description: "Where `flux_integral` starts." },
  flux_energy_max: { ...ENERGY, description: "Where it ends. Default: nowhere." },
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
  cutoff_index: {
    type: "number",
    exclusiveMinimum: 0,
    maximum: 10,
    description: "The power of E / `cutoff_energy`. Default: 1.",
  },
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
  ebl: {
    type: "string",
    description: "The name of one of the service's EBL tables, which absorbs the spectrum by `redshift`.",
  },
  redshift: { type: "number", minimum: 0, maximum: 100, description: "The source's. Needs `ebl`." },
  source_sigma: { ...ANGLE, description: "For an extended source: the σ of a Gaussian." },
  source_radius: { ...ANGLE, description: "Or the radius of an even disc." },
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
  live_fraction: {
    type: "number",
    minimum: 0.01,
    maximum: 1,
    "x-rule": "must be a fraction from 0.01 to 1, such as 0.93",
    description:
      "Live time over on-time. The signal goes by live time, and GADF's background by on-time. Default: 1, or a stored run's own.",
  },
  ...binningParameters("energy", 5),
} as const;

export function sourceFields(query: QueryOf<typeof SOURCE_PARAMETERS> & ClockQuery): SourceFields {
  const { decay_onset: onset } = query;
  const own = Object.fromEntries(Object.entries(query).filter(([name]) => name in SOURCE_PARAMETERS && name !== "ebl"));
  return {
    ...own,
    decay_onset: onset === undefined ? onset : within("decay_onset", () => parseTime(onset, queryClock(query))),
  };
}

/** The fields of a query for one source, with its absorption. */
export function oneSource(service: Service, query: QueryOf<typeof SOURCE_PARAMETERS> & ClockQuery): SourceFields {
  const { ebl, redshift } = query;
  if (ebl === undefined && redshift === undefined) return sourceFields(query);
  requireThat(ebl !== undefined, "redshift needs ebl, the name of an EBL table");
  const table = service.ebl.get(ebl);
  requireThat(redshift !== undefined, "ebl needs redshift");
  return { ...sourceFields(query), optical_depths: opticalDepths(table, redshift) };
}

/** `run` is the stored one that the query names. */
export function onOffOptions(query: QueryOf<typeof ON_OFF_PARAMETERS>, run?: Observation): OnOffOptions {
  const { offset, on_radius: onRadius, on_off_ratio: onOffRatio } = query;
  const own = run && (run.livetime ?? NaN) / (ontimeOf(run) ?? NaN);
  const liveFraction = query.live_fraction ?? (own ? Math.min(rounded(own, 6), 1) : undefined);
  return { offset, onRadius, onOffRatio, liveFraction, energy: binningOf(query, "energy") };
}

/** Of a run's length: a live time within this range is most likely what dead time has left. */
const AFTER_DEAD_TIME = [0.7, 0.998];

/** The live time in s that is stated, or else the run's, and the selection with what is doubtful in that. */
export function livetimeOf(
  stated: number | undefined,
  selection: Selection,
  { liveFraction, decay }: OnOffOptions & Pick<Source, "decay">,
  stored?: Observation,
): { livetime: number; selection: Selection } {
  const length = selection.run ? goodTime(selection.run.gtis) : (stored && ontimeOf(stored)) || 0;
  if (stated === undefined) {
    requireThat(length > 0, '"livetime" is missing; only a run with a length has its own');
    return { livetime: rounded(length * (liveFraction ?? 1)), selection };
  }
  const share = stated / length;
  requireThat(
    !(decay && length && stated > 1.001 * length + 1),
    `livetime is ${stated} s, but the run lasts ${length} s, and a decay follows the run's times; move its stop instead`,
  );
  if (liveFraction !== undefined || !(share > AFTER_DEAD_TIME[0] && share < AFTER_DEAD_TIME[1]))
    return { livetime: stated, selection };
  const text = `livetime is ${rounded(100 * share, 3)}% of the run's length, and shortens the background too; if the rest is dead time, give live_fraction=${rounded(share, 3)} in its place`;
  return { livetime: stated, selection: withWarnings(selection, [warning("dead-time", text)]) };
}

export function withWarnings(selection: Selection, warnings: readonly Warning[]): Selection {
  return warnings.length ? { ...selection, warnings: [...(selection.warnings ?? []), ...warnings] } : selection;
}
