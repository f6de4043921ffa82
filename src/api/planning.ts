// The answers of the sensitivity, detection and plan routes.
import { NEVER_REASONS } from "../response/detection.js";
import { SENSITIVITY_LIMITS } from "../response/sensitivity.js";
import { FLUX_ORIGINS, NO_WINDOW_REASONS, RANKS, type PlannedTarget } from "../planning/target-plan.js";
import { PROVENANCE, RUN_PROVENANCE, SCALES, UNITS, REMARKS, WARNINGS, type Split } from "./common.js";
import type { PROBLEM_SCHEMA } from "./problem.js";
import { MOON, RATE_THRESHOLD } from "./runs.js";
import { arrayOf, BOOLEAN, INTEGER, NUMBER, NUMBER_OR_NULL, record, TEXT, type AnswerOf, type Fits } from "./schema.js";

const TEXT_OR_NULL = { type: ["string", "null"] } as const;
const LIMIT = { ...TEXT_OR_NULL, enum: [...SENSITIVITY_LIMITS, null] } as const;
const INTERVALS = arrayOf(arrayOf(TEXT));

export const SENSITIVITY = record(
  {
    ...PROVENANCE,
    offset: NUMBER,
    livetime: NUMBER,
    live_fraction: NUMBER,
    on_off_ratio: NUMBER,
    significance: NUMBER,
    min_events: NUMBER,
    background_fraction: NUMBER,
    energy_min: arrayOf(NUMBER, "The bins of reconstructed energy."),
    energy_max: arrayOf(NUMBER),
    e2dnde: arrayOf(
      NUMBER_OR_NULL,
      "In erg cm⁻² s⁻¹ at the bin's geometric centre: the faintest source that the bin alone detects.",
    ),
    e2dnde_error: arrayOf(
      NUMBER_OR_NULL,
      "In ln: what `aeff_error` does to `e2dnde`, if all energies err the same way.",
    ),
    on_radius: arrayOf(
      NUMBER_OR_NULL,
      "The one asked for, or the best that leaves room for the OFF regions. null for point-like IRFs.",
    ),
    limited_by: arrayOf(
      LIMIT,
      "What asks for the largest excess: `significance`, `min_events` or `background_fraction`.",
    ),
    excess: arrayOf(NUMBER_OR_NULL, "That source's gamma rays in the ON region."),
    background: arrayOf(NUMBER_OR_NULL, "Background events in the ON region."),
    integral_flux: arrayOf(
      NUMBER_OR_NULL,
      "In cm⁻² s⁻¹ from `energy_min` to the last bin's end: the faintest source that those bins detect together.",
    ),
    integral_flux_error: arrayOf(NUMBER_OR_NULL, "In ln, as `e2dnde_error`."),
    integral_crab: arrayOf(NUMBER_OR_NULL, "`integral_flux` over the Crab's in the same range."),
    integral_on_radius: arrayOf(NUMBER_OR_NULL),
    integral_limited_by: arrayOf(LIMIT),
    units: UNITS,
  },
  {
    source_e2dnde: arrayOf(NUMBER_OR_NULL, "Where the query gives a flux: the source's own, to set against `e2dnde`."),
    ...RUN_PROVENANCE,
  },
);

export const DETECTION = record(
  {
    ...PROVENANCE,
    livetime: { ...NUMBER_OR_NULL, description: "In s, until `significance` is reached; null for never." },
    livetime_error: { ...NUMBER_OR_NULL, description: "In ln: what `signal_error` does to `livetime`." },
    signal_error: { ...NUMBER_OR_NULL, description: "In ln: what `aeff_error` does to the signal." },
    live_fraction: NUMBER,
    significance: { ...NUMBER, description: "The one that was asked for." },
    reason: { ...TEXT_OR_NULL, enum: [...NEVER_REASONS, null], description: "Why it is never reached." },
    detail: { ...TEXT_OR_NULL, description: "The reason in words." },
    start: {
      ...TEXT_OR_NULL,
      description: "Along a track: when the observation begins, after any wait for the target.",
    },
    stop: { ...TEXT_OR_NULL, description: "Along a track: the time at which `total` is reached." },
    total: {
      ...record({ livetime: NUMBER, signal: NUMBER, background: NUMBER, significance: NUMBER }),
      description: "As `counts` has it after `livetime`; for never, when the significance is highest.",
    },
    offset: NUMBER,
    on_radius: { ...NUMBER_OR_NULL, description: "null for point-like IRFs." },
    on_off_ratio: NUMBER,
    energy_min: { ...NUMBER, description: "The range of the bins of reconstructed energy." },
    energy_max: NUMBER,
    units: UNITS,
  },
  RUN_PROVENANCE,
);

const YIELD = {
  duration: { ...NUMBER, description: "In s, of on-time." },
  signal: NUMBER_OR_NULL,
  background: NUMBER_OR_NULL,
  significance: { ...NUMBER_OR_NULL, description: "Of all of `duration`, as `counts` has it in `total`." },
  best_significance: {
    ...NUMBER_OR_NULL,
    description: "The highest on the way; for a fading source that comes early.",
  },
  best_significance_at: { ...TEXT_OR_NULL, description: "When that is reached, which is how long to stay." },
  time_to_detection: {
    ...NUMBER_OR_NULL,
    description: "The live time in s from the beginning; null if it does not suffice.",
  },
  detected_at: TEXT_OR_NULL,
} as const;

const WINDOW = record({
  start: TEXT,
  stop: TEXT,
  ...YIELD,
  best_time: {
    ...TEXT,
    description:
      "When the target stands highest, or a fading one gains most. Zenith, azimuth, threshold and Moon are for this time.",
  },
  zenith: NUMBER,
  azimuth: NUMBER,
  energy_threshold_rate: RATE_THRESHOLD,
  ...MOON,
  moonlit: { ...BOOLEAN, description: "The Moon is above the horizon for some of the window." },
  extrapolated: BOOLEAN,
  extrapolated_parts: { ...INTERVALS, description: "Start and stop of each part that is outside the grid." },
});

const TARGET = record(
  { name: TEXT, windows: arrayOf(WINDOW, "In order of time.") },
  {
    rank: { type: ["integer", "null"], description: "From 1; null with `error`. NDJSON has its last line instead." },
    row: { ...INTEGER, description: "The line of a text file, or the row of a table, from 1." },
    error: {
      $ref: "Problem#",
      description: "Why this row has no plan; only `name`, `row` and empty `windows` come with it.",
    },
    ra: NUMBER,
    dec: NUMBER,
    flux_from: { type: "string", enum: FLUX_ORIGINS, description: "`assumed` is the Crab's, for want of any." },
    ...YIELD,
    best_livetime: {
      ...NUMBER_OR_NULL,
      description: "The live time in s to a detection that takes the span's best moments first.",
    },
    best_time: { ...TEXT_OR_NULL, description: "That of the most significant window." },
    energy_min: { ...NUMBER_OR_NULL, description: "The cuts that its counts are for; with `optimise`, its best." },
    energy_max: NUMBER_OR_NULL,
    on_radius: NUMBER_OR_NULL,
    months: arrayOf(
      record({
        month: { ...TEXT, description: "Such as 2027-01, in UTC." },
        duration: NUMBER,
        significance: NUMBER_OR_NULL,
      }),
      "The windows of each month that has any, taken together.",
    ),
    energy_threshold_rate: RATE_THRESHOLD,
    extrapolated: BOOLEAN,
    no_window: { ...TEXT_OR_NULL, enum: [...NO_WINDOW_REASONS, null], description: "The limit that leaves no window." },
    ...WARNINGS,
  },
);

const PLAN_HEAD = {
  grid: TEXT,
  revision: TEXT,
  start: TEXT,
  stop: TEXT,
  method: PROVENANCE.method,
  extrapolation: { ...PROVENANCE.extrapolation, description: "What is done outside the grid." },
  significance: { ...NUMBER, description: "Of a detection." },
  limits: record({
    zenith_max: NUMBER,
    sun_altitude_max: NUMBER,
    moon_altitude_max: NUMBER,
    moon_illumination_max: NUMBER,
    moon_separation_min: NUMBER,
  }),
  dark: { ...INTERVALS, description: "Start and stop of each stretch within the Sun's limit." },
  moonless: { ...INTERVALS, description: "The parts of `dark` in which the Moon is down." },
  moonless_duration: { ...NUMBER, description: "Their length in s." },
  live_fraction: NUMBER,
  optimise: BOOLEAN,
  rank_by: { type: "string", enum: RANKS },
  ranked_by: { ...TEXT, description: "The ranking in words." },
  count: { ...INTEGER, description: "Of the list's rows." },
  units: UNITS,
  ...REMARKS,
} as const;
export const PLAN = record({ ...PLAN_HEAD, targets: arrayOf(TARGET, "The best first.") }, SCALES);

export type SensitivityAnswer = AnswerOf<typeof SENSITIVITY>;
export type DetectionAnswer = AnswerOf<typeof DETECTION>;
export type PlanHead = AnswerOf<ReturnType<typeof record<typeof PLAN_HEAD, typeof SCALES>>>;
export type PlanTarget = AnswerOf<typeof TARGET, [typeof PROBLEM_SCHEMA]>;
export type PlanWindow = AnswerOf<typeof WINDOW>;
export type PlanAnswer = PlanHead & { targets: PlanTarget[] };
/** planning/ writes most of a target itself. */
export type WrittenTarget = Fits<Split<PlannedTarget>, PlanTarget>;
