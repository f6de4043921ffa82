import type { DetectionAnswer } from "../../api/planning.js";
import type { Writable } from "../../api/schema.js";
import { writeJson } from "../../base/json-writer.js";
import type { Answer } from "../../grid/answer.js";
import type { Grid } from "../../grid/grid.js";
import { steadyDetection, type Detection } from "../../response/detection.js";
import type { Origin } from "../../grid/estimate.js";
import { ratesFor } from "../../runs/moments.js";
import { detectAlongTrack, type TrackDetectionOptions } from "../../planning/track-detection.js";
import type { Target } from "../../sky/horizon.js";
import { spanOf, type Interval } from "../../time/gti.js";
import { formatTime, type Instant } from "../../time/scales.js";
import type { Job } from "../job.js";
import type { Selection } from "../selection.js";
import { provenanceWith, roughly, significant, writeCsv } from "./derived.js";
import { brightnessWarnings } from "../../lists/source.js";

export interface DetectionParams {
  where: { selection: Selection } | { target: Target; times: Instant | Interval[] };
  options: TrackDetectionOptions;
  format: "json" | "csv";
}

const UNITS = { livetime: "s", offset: "deg", on_radius: "deg", energy_min: "TeV", energy_max: "TeV" };

function detect(
  grid: Grid,
  { where, options }: DetectionParams,
): Detection & { answer: Answer<Origin>; gtis?: Interval[] } {
  if ("target" in where) return detectAlongTrack(grid, where.target, where.times, options);
  const answers: Answer<Origin>[] = [];
  const found = steadyDetection((own) => {
    const { rates, answer } = ratesFor(grid, where.selection, { ...own, decay: undefined });
    answers.push(answer);
    return rates;
  }, options);
  return { ...found, answer: answers[0] };
}

export const detectionJob: Job<DetectionParams> = {
  name: "detection",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, params) {
    const found = detect(grid, params);
    const { never, gtis, edges } = found;
    const provenance = provenanceWith(found.answer, [...brightnessWarnings(params.options), ...found.warnings]);
    const members = {
      livetime: significant(found.livetime),
      significance: found.significance,
      reason: never?.reason ?? null,
      detail: never?.detail ?? null,
      stop: gtis ? formatTime(spanOf(gtis)[1]) : null,
      offset: found.offset,
      on_radius: found.onRadius ?? NaN,
      on_off_ratio: found.onOffRatio,
      energy_min: edges[0],
      energy_max: edges[edges.length - 1],
    };
    const total = {
      livetime: significant(found.total.livetime),
      signal: significant(found.total.signal),
      background: significant(found.total.background),
      significance: significant(found.total.significance),
    };
    // A table's columns keep their places, so later ones come last.
    const later = {
      start: gtis ? formatTime(spanOf(gtis)[0]) : null,
      live_fraction: params.options.liveFraction ?? 1,
      livetime_error: roughly(found.errors.livetime),
      signal_error: roughly(found.errors.signal),
    };
    if (params.format === "json")
      return writeJson({
        ...provenance,
        ...members,
        ...later,
        total,
        units: UNITS,
      } satisfies Writable<DetectionAnswer>);
    const totals = Object.entries(total).map(([name, value]): [string, number] => [`total_${name}`, value]);
    return writeCsv([{ provenance, columns: { ...members, ...Object.fromEntries(totals), ...later } }]);
  },
};
