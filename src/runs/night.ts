// A target's conditions at even steps, for planning a night.
import { IrfError } from "../base/errors.js";
import { indices, rounded } from "../base/numbers.js";
import type { Warning } from "../base/warnings.js";
import type { EstimateOptions } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { GridResponse } from "../grid/response.js";
import { regionWarnings } from "../response/counts.js";
import { exposureRatios, type OnOffOptions } from "../response/frame.js";
import type { Source } from "../response/source.js";
import { meanDecay } from "../response/spectrum.js";
import {
  added,
  BACKGROUND,
  optionsFor,
  SIGNAL,
  steppedSource,
  tallyWarnings,
  totalOf,
  type Tally,
} from "../response/tally.js";
import { brightSkyWarnings } from "./sky-warnings.js";
import type { Point } from "../irf/gadf/position.js";
import { placePoint, type RunPlacement } from "./placement.js";
import { toHorizontal, type Target } from "../sky/horizon.js";
import { sunAndMoon, type MoonState } from "../sky/sun-moon.js";
import { NO_THRESHOLDS, thresholdsAt, type Thresholds } from "./summary.js";
import type { Interval } from "../time/gti.js";
import { formatTime, toMilliseconds, type Instant } from "../time/scales.js";
import { pointToward, roundAngle, roundAzimuth, siteOf } from "./track.js";

const MAX_TRACK_SAMPLES = 2000;
export const TRACK_STATUSES = ["ok", "below-horizon", "outside-grid"] as const;

export interface NightOptions extends EstimateOptions, OnOffOptions {
  /** In s. */
  step: number;
  /** The axes that do not follow from the pointing. */
  conditions?: Point;
  /** Adds its rates. A decay's `delay` is counted up to the start. */
  source?: Source;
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
  /** In s⁻¹ of on-time, where a source is given. */
  signal_rate?: number | null;
  background_rate?: number | null;
}

/** The samples, and what must be said of them. */
export function followNight(
  grid: Grid,
  target: Target,
  [start, stop]: Interval,
  options: NightOptions,
): { samples: TrackSample[]; warnings: Warning[] } {
  const { step, conditions = {}, offset, source } = options;
  const site = siteOf(grid);
  const steps = Math.ceil(toMilliseconds(stop - start) / step);
  if (steps >= MAX_TRACK_SAMPLES)
    throw new IrfError("invalid-parameter", `this gives more than ${MAX_TRACK_SAMPLES} samples; take a larger step`);
  const warnings = new Set<Warning>();
  const response = source && new GridResponse(grid, optionsFor(source, options));
  const stepped = source && response && steppedSource(source, response.frame);
  let night: Tally | undefined;
  const ratesAt = (point: Point, time: Instant): Pick<TrackSample, "signal_rate" | "background_rate"> => {
    if (!response || !stepped) return {};
    const fluxWeight = meanDecay(source.decay, time - start, time - start) * exposureRatios(options).liveFraction;
    const { rates } = response.over([{ point, weight: 1, fluxWeight }], stepped);
    night = added(night, rates, 1, 1);
    const [signal, background] = [SIGNAL, BACKGROUND].map((column) => totalOf(rates)[column]);
    const brief = (rate: number): number | null => (Number.isNaN(rate) ? null : rounded(rate, 6));
    return { signal_rate: brief(signal), background_rate: brief(background) };
  };
  const samples = indices(steps + 1).map((k): TrackSample => {
    const time = k === steps ? stop : start + k * step;
    const direction = toHorizontal(target, site, time);
    const sky = {
      time: formatTime(time),
      zenith: roundAngle(direction.zenith),
      azimuth: roundAzimuth(direction.azimuth),
      ...sunAndMoon(target, site, time),
    };
    const nothing = {
      point: null,
      extrapolated: false,
      ...NO_THRESHOLDS,
      ...(source && { signal_rate: null, background_rate: null }),
    };
    if (sky.zenith >= 90) return { ...sky, status: "below-horizon", ...nothing };
    const point = pointToward(grid, direction, conditions);
    let placement: RunPlacement;
    try {
      placement = placePoint(grid, point, options, { zenith: sky.zenith });
    } catch (error) {
      if (error instanceof IrfError && error.code === "outside-grid")
        return { ...sky, status: "outside-grid", ...nothing };
      throw error;
    }
    const { warnings: own, ...thresholds } = thresholdsAt(grid, placement.selection, offset);
    for (const text of own) warnings.add(text);
    return {
      ...sky,
      status: "ok",
      point,
      extrapolated: placement.extrapolated,
      ...thresholds,
      ...ratesAt(point, time),
    };
  });
  const seen = samples.filter(({ status }) => status === "ok");
  const sun = Math.max(...seen.map((sample) => sample.sun_altitude));
  const moon = Math.max(...seen.map((sample) => (sample.sun_altitude < 0 ? sample.moon_altitude : -90)));
  const ofRates =
    night && source ? [...regionWarnings(night, { ...options, ...source }), ...tallyWarnings(night, "total")] : [];
  return { samples, warnings: [...warnings, ...ofRates, ...brightSkyWarnings(grid, sun, moon)] };
}

/**
 * Every `step` from the start, and at the stop.
 * @example
 * const night: Interval = [parseTime("2025-01-01T21:00Z"), parseTime("2025-01-02T03:00Z")];
 * const samples = sampleNight(grid, { ra: 83.633, dec: 22.014 }, night, { step: 600 });
 */
export function sampleNight(grid: Grid, target: Target, span: Interval, options: NightOptions): TrackSample[] {
  return followNight(grid, target, span, options).samples;
}
