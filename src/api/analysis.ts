// The answers of the performance, evaluate and counts routes.
import type { Performance } from "../irf/derived/performance.js";
import { LOOKUPS } from "../irf/derived/value.js";
import { FRAME, PROVENANCE, REMARKS, RUN_PROVENANCE, UNITS } from "./common.js";
import { RATE_THRESHOLD } from "./runs.js";
import { arrayOf, NUMBER, NUMBER_OR_NULL, record, TEXT, type AnswerOf, type Fits } from "./schema.js";

export const COUNTS = record(
  {
    ...PROVENANCE,
    offset: NUMBER,
    livetime: NUMBER,
    live_fraction: NUMBER,
    on_radius: { ...NUMBER_OR_NULL, description: "null for point-like IRFs." },
    on_off_ratio: NUMBER,
    energy_min: arrayOf(NUMBER, "The bins of reconstructed energy."),
    energy_max: arrayOf(NUMBER),
    signal: arrayOf(NUMBER_OR_NULL, "Gamma rays from the source in the ON region."),
    background: arrayOf(NUMBER_OR_NULL, "Background events in the ON region."),
    significance: arrayOf(NUMBER_OR_NULL, "Li & Ma (1983), equation 17, of the expected counts."),
    signal_error: arrayOf(NUMBER_OR_NULL, "In ln: what `aeff_error` comes to if all energies err the same way."),
    total: record({
      signal: NUMBER_OR_NULL,
      background: NUMBER_OR_NULL,
      significance: NUMBER_OR_NULL,
      signal_error: NUMBER_OR_NULL,
    }),
    units: UNITS,
  },
  RUN_PROVENANCE,
);

export const EVALUATION = record(
  {
    ...PROVENANCE,
    component: FRAME.component,
    class: FRAME.class,
    lookup: { type: "string", enum: LOOKUPS },
    shape: FRAME.shape,
    axes: arrayOf(record({ name: TEXT, unit: TEXT, values: arrayOf(NUMBER) }), "In gammapy's order."),
    unit: TEXT,
    values: arrayOf(
      { type: "array", items: {} },
      "Nested in the order of `axes`. null is outside the table, which a warning then says, or no cut.",
    ),
  },
  RUN_PROVENANCE,
);

const CURVES = {
  aeff: "Effective area in m².",
  aeff_error:
    "In ln: about 68% of true areas lie within aeff × exp(±error). null where the area is 0, on a grid of one node, and with a named method or extrapolation.",
  psf_r68: "The radius in degrees that holds 68% of the PSF.",
  psf_r95: "The radius in degrees that holds 95% of the PSF.",
  energy_resolution: "The standard deviation of reconstructed over true energy.",
  energy_bias: "The mean of reconstructed over true energy, less 1.",
  energy_half_width_68: "Half the width of the central 68.27% of reconstructed over true energy.",
  rad_max: "The directional cut in degrees.",
  bkg_rate: "In s⁻¹ MeV⁻¹ sr⁻¹.",
} as const;
const OPTIONAL_CURVES = {
  psf_radius: "The radius in degrees that holds `psf_fraction`.",
  psf_containment: "The fraction of the PSF within `on_radius`.",
} as const;
const THRESHOLDS = {
  energy_threshold_rate: RATE_THRESHOLD.description,
  energy_threshold: "In TeV: the lowest true energy at which the area reaches `threshold_fraction` of its peak.",
  energy_threshold_bias: "In TeV: the reconstructed energy at which the bias has fallen to 10%.",
  energy_threshold_header: "In TeV: the AEFF's LO_THRES.",
} as const;

/** One member of this shape for each of `descriptions`. */
function members<Name extends string, const Shape extends object>(
  descriptions: Record<Name, string>,
  shape: Shape,
): Record<Name, Shape> {
  const entries = Object.entries<string>(descriptions).map(([name, description]) => [name, { ...shape, description }]);
  return Object.fromEntries(entries) as Record<Name, Shape>;
}

const CURVE = arrayOf(NUMBER_OR_NULL);
const POSITIONS = { offset: NUMBER, energy: arrayOf(NUMBER) } as const;
const LEGEND = { components: arrayOf(TEXT, "The components that were used."), units: UNITS } as const;

export const PERFORMANCE = record(
  { ...PROVENANCE, ...POSITIONS, ...members(CURVES, CURVE), ...members(THRESHOLDS, NUMBER_OR_NULL), ...LEGEND },
  { ...members(OPTIONAL_CURVES, CURVE), ...RUN_PROVENANCE },
);

const { grid, revision, method, point, extrapolated, templates } = PROVENANCE;

/** Each quantity has the step as its first dimension. */
export const SWEEP = record(
  {
    grid,
    revision,
    method,
    ...REMARKS,
    sweep_axis: TEXT,
    sweep_values: arrayOf(NUMBER),
    steps: arrayOf(record({ point, extrapolated, templates })),
    ...POSITIONS,
    ...members(CURVES, arrayOf(CURVE)),
    ...members(THRESHOLDS, arrayOf(NUMBER_OR_NULL)),
    ...LEGEND,
  },
  { ...members(OPTIONAL_CURVES, arrayOf(CURVE)), ...RUN_PROVENANCE },
);

export type CountsAnswer = AnswerOf<typeof COUNTS>;
export type EvaluationAnswer = AnswerOf<typeof EVALUATION>;
export type PerformanceAnswer = AnswerOf<typeof PERFORMANCE>;
export type SweepAnswer = AnswerOf<typeof SWEEP>;
/** The library names the curves. */
export type WrittenCurves = Fits<Performance["curves"] & Performance["thresholds"], Partial<PerformanceAnswer>>;
