// A target's conditions at even steps, for planning a night.
import { IrfError } from "../base/errors.js";
import { indices } from "../base/numbers.js";
import type { Grid } from "../grid/grid.js";
import type { Point } from "../irf/gadf/position.js";
import { planPoint, type Selection } from "./plan.js";
import { sunAltitude, toHorizontal, type Target } from "../sky/horizon.js";
import { thresholdAt } from "./summary.js";
import type { Interval } from "../time/gti.js";
import { formatTime, toMilliseconds } from "../time/scales.js";
import { pointToward, roundAngle, roundAzimuth, siteOf } from "./track.js";

const MAX_TRACK_SAMPLES = 2000;
export const TRACK_STATUSES = ["ok", "below-horizon", "outside-grid"] as const;

export interface NightOptions extends Pick<Selection, "method" | "extrapolation"> {
  /** In s. */
  step: number;
  /** The axes that do not follow from the pointing. */
  conditions: Point;
  /** Of the threshold, in degrees. */
  offset?: number;
}

/** Members are named as in the JSON answer. */
export interface TrackSample {
  time: string;
  zenith: number;
  azimuth: number;
  sun_altitude: number;
  status: (typeof TRACK_STATUSES)[number];
  point: Point | null;
  extrapolated: boolean;
  energy_threshold: number | null;
}

/** Every `step` from the start, and at the stop. */
export function sampleNight(grid: Grid, target: Target, [start, stop]: Interval, options: NightOptions): TrackSample[] {
  const { step, conditions, offset } = options;
  const site = siteOf(grid);
  const steps = Math.ceil(toMilliseconds(stop - start) / step);
  if (steps >= MAX_TRACK_SAMPLES)
    throw new IrfError("invalid-parameter", `this gives more than ${MAX_TRACK_SAMPLES} samples; take a larger step`);
  return indices(steps + 1).map((k): TrackSample => {
    const time = k === steps ? stop : start + k * step;
    const direction = toHorizontal(target, site, time);
    const sky = {
      time: formatTime(time),
      zenith: roundAngle(direction.zenith),
      azimuth: roundAzimuth(direction.azimuth),
      sun_altitude: Math.round(100 * sunAltitude(site, time)) / 100,
    };
    const nothing = { point: null, extrapolated: false, energy_threshold: null };
    if (sky.zenith >= 90) return { ...sky, status: "below-horizon", ...nothing };
    const point = pointToward(grid, direction, conditions);
    let extrapolated: boolean;
    try {
      ({ extrapolated } = planPoint(grid, point, options, { zenith: sky.zenith }));
    } catch (error) {
      if (error instanceof IrfError && error.code === "outside-grid")
        return { ...sky, status: "outside-grid", ...nothing };
      throw error;
    }
    return {
      ...sky,
      status: "ok",
      point,
      extrapolated,
      energy_threshold: thresholdAt(grid, { ...options, point }, offset),
    };
  });
}
