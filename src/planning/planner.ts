// What each of many targets is worth over a span. Sun, Moon and response are worked out once for all of them.
import { checkpoint } from "../base/checkpoint.js";
import { IrfError } from "../base/errors.js";
import { minimumOf } from "../base/solve.js";
import type { Grid } from "../grid/grid.js";
import { requirePositive, requireThat } from "../irf/derived/checks.js";
import { USUAL_ON_OFF_RATIO, type OnOffOptions } from "../irf/derived/fold.js";
import { USUAL_SIGNIFICANCE } from "../irf/derived/significance.js";
import { meanDecay, spectrumRange, type Spectrum } from "../irf/derived/spectrum.js";
import { faultOf } from "../runs/observation.js";
import { followTarget, siteOf, type Track } from "../runs/track.js";
import { toVector, type Horizontal, type Target } from "../sky/horizon.js";
import type { Site } from "../sky/site.js";
import { sunAndMoon } from "../sky/sun-moon.js";
import { formatInterval, type Interval } from "../time/gti.js";
import { DAY, formatTime, type Instant } from "../time/scales.js";
import { Exposure, sampleTimes, type ExposureOptions } from "./exposure.js";
import { stretchesOf } from "./intervals.js";
import { planWarnings } from "./plan-warnings.js";
import { PLAN_EXTRAPOLATION, RateMap, type RateOptions, type Rates } from "./rate-map.js";
import { overlay, sourceWithFlux, statesFlux, type SourceFields } from "./source.js";
import type { ListedTarget } from "./target-list.js";
import {
  brief,
  rankKey,
  rankOrder,
  yieldOf,
  type PlannedTarget,
  type PlanWindow,
  type TargetPlan,
} from "./target-plan.js";
import {
  aboveZenith,
  completeLimits,
  cosZenithOf,
  nightsOf,
  windowsIn,
  type Night,
  type SkyLimits,
} from "./windows.js";

export interface PlannerOptions extends SkyLimits, OnOffOptions, Pick<RateOptions, "method" | "conditions"> {
  span: Interval;
  /** Default: auto. With `none`, windows end where the grid does. */
  extrapolation?: RateOptions["extrapolation"];
  /** For what a target does not state itself. Default: the Crab. */
  source?: SourceFields;
  /** Of a detection. Default: 5. */
  significance?: number;
  /** In s: shorter windows are left out. */
  durationMin?: number;
}

export const MAX_PLAN_DAYS = 366;

export function checkSpan([start, stop]: Interval): void {
  requireThat(stop > start, `the stop must be after the start, but the span is ${formatInterval([start, stop])}`);
  // A leap year may have a leap second too.
  const days = (stop - start - 1) / DAY;
  requireThat(days <= MAX_PLAN_DAYS, `the span is ${Math.ceil(days)} days; the limit is ${MAX_PLAN_DAYS}`);
}

/** One target, as its windows need it. */
interface Subject {
  position: Target;
  track: Track;
  cosZenith: (time: Instant) => number;
  map: RateMap;
  ratesToward: (direction: Horizontal) => Rates;
  clock: ExposureOptions;
}

/** A part of the time that the sky allows, all within what the grid answers. */
interface Covered {
  span: Interval;
  extrapolated: Interval[];
}

/** The whole second, or end, at which the target stands highest. */
function highestIn(span: Interval, cosZenith: Subject["cosZenith"]): Instant {
  const times = sampleTimes(span);
  const heights = times.map(cosZenith);
  const top = heights.reduce((best, height, k) => (height > heights[best] ? k : best), 0);
  const [low, high] = [times[Math.max(top - 1, 0)], times[Math.min(top + 1, times.length - 1)]];
  const time = Math.round(minimumOf((at) => -cosZenith(at), low, high, 1));
  return time < span[0] + 2 ? span[0] : time > span[1] - 2 ? span[1] : time;
}

function coveredParts(span: Interval, { map, track, cosZenith }: Subject): Covered[] {
  const times = [...sampleTimes(span), highestIn(span, cosZenith)].sort((a, b) => a - b);
  const parts: Covered[] = [];
  let open: Covered | undefined;
  for (const stretch of stretchesOf(times, (time) => map.coverage(track(time)))) {
    if (stretch.state === "refused") open = undefined;
    else {
      if (open) open.span = [open.span[0], stretch.span[1]];
      else parts.push((open = { span: stretch.span, extrapolated: [] }));
      if (stretch.state === "extrapolated") open.extrapolated.push(stretch.span);
    }
  }
  return parts.filter(({ span: [start, stop] }) => stop > start);
}

export class Planner {
  readonly limits: Required<SkyLimits>;
  readonly nights: Night[];
  readonly options: PlannerOptions & Required<Pick<PlannerOptions, "extrapolation" | "significance" | "onOffRatio">>;
  private readonly site: Site;
  /** By the range of the spectrum's table, which shapes the bins. */
  private readonly maps = new Map<string, RateMap>();

  constructor(
    private readonly grid: Grid,
    options: PlannerOptions,
  ) {
    const {
      extrapolation = PLAN_EXTRAPOLATION,
      significance = USUAL_SIGNIFICANCE,
      onOffRatio = USUAL_ON_OFF_RATIO,
    } = options;
    checkSpan(options.span);
    requirePositive("the significance", significance);
    this.options = { ...options, extrapolation, significance, onOffRatio };
    this.site = siteOf(grid);
    this.limits = completeLimits(options);
    this.nights = nightsOf(this.site, options.span, this.limits);
  }

  /** What holds for the whole plan. Refuses options that would fail every target. */
  warnings(): string[] {
    return planWarnings(
      this.grid,
      this.options,
      this.nights.some(({ moonlit }) => moonlit.length),
    );
  }

  /** A target that cannot be planned gets a `fault`. */
  plan(target: ListedTarget): TargetPlan {
    checkpoint();
    const { name, row, fault } = target;
    try {
      return fault ? { name, row, fault } : this.planned(target);
    } catch (error) {
      return { name, row, fault: faultOf(error) };
    }
  }

  private mapFor(spectrum: Spectrum): RateMap {
    const range = spectrumRange(spectrum);
    const map = this.maps.get(String(range)) ?? new RateMap(this.grid, { ...this.options, range });
    this.maps.set(String(range), map);
    return map;
  }

  private planned({ name, row, position, source: own = {}, warnings = [] }: ListedTarget): PlannedTarget {
    if (!position) throw new IrfError("invalid-file", "ra and dec are missing");
    const { site, limits, nights } = this;
    const { span, source: shared = {}, significance, onOffRatio, durationMin = 0 } = this.options;
    const { spectrum, decay } = sourceWithFlux(overlay(shared, own), span[0]);
    const [toward, map] = [toVector(position.ra, position.dec), this.mapFor(spectrum)];
    const subject: Subject = {
      position,
      track: followTarget(position, site),
      cosZenith: cosZenithOf(toward, site),
      map,
      ratesToward: map.ratesOf(spectrum),
      clock: { decay, origin: span[0], significance, onOffRatio },
    };
    const whole = new Exposure(subject.clock);
    const windows: PlanWindow[] = [];
    let best: { merit: number; window: PlanWindow } | undefined;
    let furthest: PlannedTarget["no_window"] = nights.length ? "zenith" : "sun";
    for (const night of nights) {
      const allowed = windowsIn(night, toward, site, limits);
      const covered = allowed.flatMap((interval) => coveredParts(interval, subject));
      if (covered.length) furthest = "duration";
      else if (allowed.length && furthest !== "duration") furthest = "grid";
      else if (furthest === "zenith" && aboveZenith(toward, site, limits.zenithMax, [night.span]).length)
        furthest = "moon";
      for (const part of covered.filter(({ span: [start, stop] }) => stop - start >= durationMin)) {
        const found = this.windowOf(part, night, subject, whole);
        if (!best || found.merit > best.merit) best = found;
        windows.push(found.window);
      }
    }
    return {
      name,
      row,
      ...position,
      flux_from: statesFlux(own) ? "list" : statesFlux(shared) ? "query" : "assumed",
      ...yieldOf(whole),
      best_time: best?.window.best_time ?? null,
      energy_threshold_rate: best?.window.energy_threshold_rate ?? null,
      extrapolated: windows.some(({ extrapolated }) => extrapolated),
      no_window: best ? null : furthest,
      warnings: [...new Set(warnings)],
      windows,
    };
  }

  /** Adds the window to `whole` as well. The best time has the highest `merit`. */
  private windowOf({ span, extrapolated }: Covered, night: Night, subject: Subject, whole: Exposure) {
    const { position, track, cosZenith, map, ratesToward, clock } = subject;
    const times = sampleTimes(span, clock);
    const rates = times.map((time) => ratesToward(track(time)));
    whole.add(times, rates);
    let time = highestIn(span, cosZenith);
    let merit = cosZenith(time);
    if (clock.decay) {
      // In a moment the significance grows as signal over the root of the background.
      const merits = rates.map(({ signal, background }, k) => {
        const steady = signal / Math.sqrt(background || 1);
        return (steady >= 0 ? steady : 1) * meanDecay(clock.decay, times[k] - clock.origin, times[k] - clock.origin);
      });
      const top = merits.reduce((found, value, k) => (value > merits[found] ? k : found), 0);
      [time, merit] = [top && top < times.length - 1 ? Math.floor(times[top]) : times[top], merits[top]];
    }
    const direction = track(time);
    const { moon_altitude, moon_separation, moon_illumination } = sunAndMoon(position, this.site, time);
    const window: PlanWindow = {
      start: formatTime(span[0]),
      stop: formatTime(span[1]),
      ...yieldOf(new Exposure(clock).add(times, rates)),
      best_time: formatTime(time),
      zenith: Math.round(1000 * direction.zenith) / 1000,
      azimuth: (Math.round(1000 * direction.azimuth) / 1000) % 360,
      energy_threshold_rate: brief(map.threshold(direction)),
      moon_altitude,
      moon_separation,
      moon_illumination,
      moonlit: night.moonlit.some(([start, stop]) => start < span[1] && stop > span[0]),
      extrapolated: extrapolated.length > 0,
      extrapolated_parts: extrapolated.map((part) => part.map(formatTime)),
    };
    return { window, merit };
  }
}

/**
 * The targets with their windows, the best first; those that cannot be planned come last, with a `fault`.
 * @example
 * const span: Interval = [parseTime("2025-01-01T12:00Z"), parseTime("2025-01-02T12:00Z")];
 * const { targets } = planTargets(grid, [{ name: "Crab", position: { ra: 83.633, dec: 22.014 } }], { span });
 */
export function planTargets(
  grid: Grid,
  targets: readonly ListedTarget[],
  options: PlannerOptions,
): { targets: TargetPlan[]; warnings: string[] } {
  const planner = new Planner(grid, options);
  const warnings = planner.warnings();
  const plans = targets.map((target) => planner.plan(target));
  const ranked = rankOrder(plans.map(rankKey)).map((index) => plans[index]);
  return { targets: [...ranked, ...plans.filter((plan) => "fault" in plan)], warnings };
}
