// What a scheduler wants to know of a run, short of its tables.
import { unlessRefused } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { estimateAll } from "../grid/estimate.js";
import { withoutAreaError } from "../grid/expected-error.js";
import type { Grid } from "../grid/grid.js";
import { ratePeak, safeEnergyThreshold, THRESHOLD_IS_BOUND } from "../irf/derived/threshold.js";
import type { Point } from "../irf/gadf/position.js";
import { scaleIrf, scaleWarnings, type Scales } from "../irf/scale.js";
import { timesJson } from "./answer.js";
import type { Observation, ObsId } from "./observation.js";
import type { RunPlacement, Selection } from "./placement.js";
import { formatTime } from "../time/scales.js";

/** Members are named as in the JSON answer. */
export interface RunSummary extends Thresholds, Scales {
  obs_id: ObsId;
  row?: number;
  point: Point;
  pointing: "track" | "stated";
  ra?: number;
  dec?: number;
  start?: string;
  stop?: string;
  ontime?: number;
  /** Only where there are gaps. */
  gti?: string[][];
  livetime?: number;
  /** Of the thresholds, where it is the source's. */
  offset?: number;
  extrapolated: boolean;
  warnings: Warning[];
}

/** In TeV. Null without an AEFF, or with an empty one. */
export interface Thresholds {
  energy_threshold_rate: number | null;
  energy_threshold: number | null;
}

export const NO_THRESHOLDS: Thresholds = { energy_threshold_rate: null, energy_threshold: null };

/** From one estimate at the (mean) point. `offset` is in degrees. */
export function thresholdsAt(grid: Grid, selection: Selection, offset?: number): Thresholds & { warnings: Warning[] } {
  // The mean of a curved track may lie just outside a grid that holds all of the track.
  const fallback =
    selection.run && selection.extrapolation === "none"
      ? { extrapolation: selection.method === "auto" ? ("auto" as const) : ("nearest" as const) }
      : {};
  const found =
    grid.components.aeff &&
    estimateAll(withoutAreaError(grid), selection.point, { ...selection, ...fallback }, ["aeff"]).aeff;
  if (!found) return { ...NO_THRESHOLDS, warnings: [] };
  const aeff = selection.scales ? scaleIrf(found.irf, selection.scales) : found.irf;
  const brief = (threshold: number): number | null => (Number.isFinite(threshold) ? rounded(threshold, 6) : null);
  const peak = ratePeak(aeff, offset);
  return {
    warnings: peak.isBound ? [THRESHOLD_IS_BOUND] : [],
    energy_threshold_rate: brief(peak.energy),
    energy_threshold: brief(safeEnergyThreshold(aeff, { offset })),
  };
}

/** In degrees: the usual wobble offsets, at which the thresholds hardly differ. */
const WOBBLE = [0.25, 0.75];

/** At the offset that is asked for, or else at the source's, if the area reaches that far. */
function runThresholds(
  grid: Grid,
  selection: Selection,
  asked?: number,
  own?: number,
): Thresholds & Pick<RunSummary, "offset" | "warnings"> {
  if (asked !== undefined || own === undefined || !grid.components.aeff) return thresholdsAt(grid, selection, asked);
  const found = unlessRefused(() => thresholdsAt(grid, selection, own));
  const place = `the source lies ${own} deg from the pointing`;
  if (!found?.energy_threshold) {
    const usual = thresholdsAt(grid, selection);
    const text = `${place}, where the grid has no area, so the thresholds are for the default offset`;
    return { ...usual, warnings: [warning("outside-table", text), ...usual.warnings] };
  }
  if (own < WOBBLE[0] || own > WOBBLE[1])
    found.warnings.push(warning("unusual-offset", `${place}, and the thresholds are for that offset`));
  return { offset: own, ...found };
}

/**
 * A run as `runs` gives it, without the link to its IRFs.
 * @example
 * const [run] = readObservations(await readObservationList(Buffer.from("OBS_ID,ZEN_PNT\n1,31.5")));
 * const { energy_threshold_rate } = summarizeRun(grid, run, planRun(grid, run));
 */
export function summarizeRun(
  grid: Grid,
  observation: Observation,
  placement: RunPlacement,
  offset?: number,
): RunSummary {
  const { obsId, row, target, gtis, livetime } = observation;
  const { selection, extrapolated } = placement;
  const outside = extrapolated
    ? [
        warning(
          "extrapolated",
          `the run is outside the grid, wholly or in part; extrapolated by ${selection.extrapolation}`,
        ),
      ]
    : [];
  const thresholds = runThresholds(grid, selection, offset, observation.offset);
  const scales = observation.scales && selection.scales;
  return {
    obs_id: obsId,
    row,
    point: selection.point,
    pointing: selection.run ? "track" : "stated",
    ...target,
    ...(gtis && timesJson(gtis)),
    gti: gtis && gtis.length > 1 ? gtis.map((interval) => interval.map(formatTime)) : undefined,
    livetime,
    extrapolated,
    ...scales,
    ...thresholds,
    warnings: [...(selection.warnings ?? []), ...scaleWarnings(scales), ...outside, ...thresholds.warnings],
  };
}
