// The answers of the runs, intervals and track routes.
import { TRACK_STATUSES } from "../runs/night.js";
import type { RunSummary } from "../runs/summary.js";
import type { Schema } from "../base/schema.js";
import { OBS_ID, POINT, REMARKS, SCALES, WARNINGS, type Split } from "./common.js";
import type { PROBLEM_SCHEMA } from "./problem.js";
import { arrayOf, BOOLEAN, NUMBER, NUMBER_OR_NULL, record, TEXT, type AnswerOf, type Fits } from "./schema.js";

export const RATE_THRESHOLD = {
  ...NUMBER_OR_NULL,
  description: "In TeV: the true energy at which dN/dE of the gamma rays from a Crab-like source peaks.",
} as const;

export const MOON = {
  moon_altitude: { ...NUMBER, description: "In degrees, of its centre as the site sees it, without refraction." },
  moon_separation: { ...NUMBER, description: "In degrees, from the target." },
  moon_illumination: { ...NUMBER, description: "The lit share of its disc, from 0 to 1." },
} as const;

const RUN = record(
  { obs_id: { ...OBS_ID, description: "In a list without IDs, the run's place from 1." } },
  {
    row: { type: "integer", description: "The line of a text file, or the row of a table, from 1." },
    error: { $ref: "Problem#", description: "Why this run has no IRFs; only `obs_id` and `row` come with it." },
    point: { ...POINT, description: "Along a track, the mean over the good time." },
    pointing: { type: "string", enum: ["track", "stated"] },
    ra: NUMBER,
    dec: NUMBER,
    start: TEXT,
    stop: TEXT,
    ontime: { ...NUMBER, description: "The good time in seconds." },
    gti: arrayOf(arrayOf(TEXT), "The merged intervals, where there are several."),
    livetime: NUMBER,
    offset: { ...NUMBER, description: "In degrees: the source's, where the thresholds are for that." },
    ...SCALES,
    extrapolated: BOOLEAN,
    energy_threshold_rate: RATE_THRESHOLD,
    energy_threshold: { ...NUMBER_OR_NULL, description: "In TeV: where the area at `point` reaches 10% of its peak." },
    irfs: { type: ["string", "null"], description: "The path of the run's IRFs; add `&format=fits` for a file." },
    ...WARNINGS,
  },
);

const LIST_HEAD = { grid: TEXT, revision: TEXT, ...REMARKS } as const;

/** `key` names the array. */
export function runListSchema(key: string): Schema {
  return record({ ...LIST_HEAD, [key]: arrayOf(RUN) }, SCALES);
}

const SAMPLE = record(
  {
    time: TEXT,
    zenith: NUMBER,
    azimuth: NUMBER,
    sun_altitude: { ...NUMBER, description: "In degrees; astronomical twilight ends at -18." },
    ...MOON,
    status: { type: "string", enum: TRACK_STATUSES },
    point: { type: ["object", "null"], additionalProperties: NUMBER, description: "Null unless `status` is `ok`." },
    extrapolated: BOOLEAN,
    energy_threshold_rate: RATE_THRESHOLD,
    energy_threshold: { ...NUMBER_OR_NULL, description: "In TeV: where the area reaches 10% of its peak." },
  },
  {
    signal_rate: {
      ...NUMBER_OR_NULL,
      description: "Where the query gives a source: its gamma rays per second in the ON region.",
    },
    background_rate: { ...NUMBER_OR_NULL, description: "The background events per second there." },
  },
);
export const TRACK = record(
  {
    grid: TEXT,
    revision: TEXT,
    ra: NUMBER,
    dec: NUMBER,
    samples: arrayOf(SAMPLE),
    ...REMARKS,
  },
  SCALES,
);

export type RunListHead = AnswerOf<ReturnType<typeof record<typeof LIST_HEAD, typeof SCALES>>>;
export type RunAnswer = AnswerOf<typeof RUN, [typeof PROBLEM_SCHEMA]>;
/** runs/ writes most of a run itself. */
export type WrittenRun = Fits<Split<RunSummary>, RunAnswer>;
export type TrackAnswer = AnswerOf<typeof TRACK>;
export type TrackSample = AnswerOf<typeof SAMPLE>;
