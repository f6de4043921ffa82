// A target's conditions at even steps, for planning a night.
import { IrfError } from "../base/errors.js";
import { indices } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import type { EstimateOptions } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { SKY_BRIGHTNESS } from "../grid/stated.js";
import type { Point } from "../irf/gadf/position.js";
import { planPoint, type RunPlan } from "./plan.js";
import { toHorizontal, type Target } from "../sky/horizon.js";
import { sunAndMoon, type MoonState } from "../sky/sun-moon.js";
import { NO_THRESHOLDS, thresholdsAt, type Thresholds } from "./summary.js";
import type { Interval } from "../time/gti.js";
import { formatTime, toMilliseconds } from "../time/scales.js";
import { pointToward, roundAngle, roundAzimuth, siteOf } from "./track.js";

const MAX_TRACK_SAMPLES = 2000;
export const TRACK_STATUSES = ["ok", "below-horizon", "outside-grid"] as const;

export interface NightOptions extends EstimateOptions {
  /** In s. */
  step: number;
  /** The axes that do not follow from the pointing. */
  conditions?: Point;
  /** Of the threshold, in degrees. */
  offset?: number;
}

/** Members are named as in the JSON answer. */
export interface TrackSample extends MoonState, Thresholds {
  time: string;
  zenith: number;
  azimuth: number;
  sun_altitude: number;
  status: (typeof TRACK_STATUSES)[number];
  point: Point | null;
  extrapolated: boolean;
}

/** For an answer with times at which the Moon is up. */
export function moonlightWarning({ space }: Grid): Warning {
  const axis = space.axes.find(({ name }) => SKY_BRIGHTNESS.test(name));
  return axis
    ? warning("moonlight", `${axis.name} is held at the value given, and does not follow the Moon`)
    : warning(
        "moonlight",
        "the grid has no axis for the sky's brightness, and dark-sky templates do not describe moonlight: with the Moon up, the threshold is higher and the significance lower than they say",
      );
}

/**
 * Every `step` from the start, and at the stop.
 * @example
 * const night: Interval = [parseTime("2025-01-01T21:00Z"), parseTime("2025-01-02T03:00Z")];
 * const samples = sampleNight(grid, { ra: 83.633, dec: 22.014 }, night, { step: 600 });
 */
export function sampleNight(grid: Grid, target: Target, [start, stop]: Interval, options: NightOptions): TrackSample[] {
  const { step, conditions = {}, offset } = options;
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
      ...sunAndMoon(target, site, time),
    };
    const nothing = { point: null, extrapolated: false, ...NO_THRESHOLDS };
    if (sky.zenith >= 90) return { ...sky, status: "below-horizon", ...nothing };
    const point = pointToward(grid, direction, conditions);
    let plan: RunPlan;
    try {
      plan = planPoint(grid, point, options, { zenith: sky.zenith });
    } catch (error) {
      if (error instanceof IrfError && error.code === "outside-grid")
        return { ...sky, status: "outside-grid", ...nothing };
      throw error;
    }
    const { selection, extrapolated } = plan;
    return {
      ...sky,
      status: "ok",
      point,
      extrapolated,
      ...thresholdsAt(grid, selection, offset),
    };
  });
}
