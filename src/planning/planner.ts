// What each of many targets is worth over a span. Sun, Moon and response are worked out once for all of them.
import { LRUCache } from "lru-cache";
import { checkpoint } from "../base/checkpoint.js";
import { IrfError } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import type { Grid } from "../grid/grid.js";
import { requireThat } from "../irf/derived/checks.js";
import { brightnessWarnings, rowFields, sourceWithFlux, statesFlux, type SourceFields } from "../lists/source.js";
import type { TargetSettings } from "../lists/source-columns.js";
import type { ListedTarget } from "../lists/target-list.js";
import { demandOf } from "../response/detection.js";
import { exposureRatios, type OnOffOptions } from "../response/frame.js";
import { offRegionWarnings } from "../response/radii.js";
import { extensionWarnings } from "../response/source.js";
import { optionsFor } from "../response/tally.js";
import { faultOf } from "../runs/observation.js";
import { brightSkyWarnings } from "../runs/sky-warnings.js";
import { followTarget, siteOf } from "../runs/track.js";
import { toVector } from "../sky/horizon.js";
import type { Site } from "../sky/site.js";
import { clipGtis, formatInterval, goodTime, type Interval } from "../time/gti.js";
import { DAY } from "../time/scales.js";
import { planWarnings } from "./plan-warnings.js";
import { coveredParts, passOf, type Pass, type Subject } from "./plan-window.js";
import { PLAN_EXTRAPOLATION, rateMapOf, type RateOptions } from "./rate-map.js";
import { rankKey, rankOrder, type PlannedTarget, type RankBy, type TargetPlan } from "./target-plan.js";
import { targetYield } from "./target-yield.js";
import {
  aboveZenith,
  completeLimits,
  cosZenithOf,
  nightsOf,
  windowsIn,
  type Night,
  type SkyLimits,
} from "./windows.js";

export interface PlannerOptions extends SkyLimits, OnOffOptions, Pick<RateOptions, "method" | "scales" | "conditions"> {
  span: Interval;
  /** Default: auto. With `none`, windows end where the grid does. */
  extrapolation?: RateOptions["extrapolation"];
  /** For what a target does not state itself. Default: the Crab. */
  source?: SourceFields;
  /** Of a detection. Default: 5. */
  significance?: number;
  /** In s: shorter windows are left out. */
  durationMin?: number;
  /** Give each target the cuts that detect it soonest. */
  optimise?: boolean;
  /** Default: time_to_detection. */
  rankBy?: RankBy;
}

export const MAX_PLAN_DAYS = 366;

export function checkSpan([start, stop]: Interval): void {
  requireThat(stop > start, `the stop must be after the start, but the span is ${formatInterval([start, stop])}`);
  // A leap year may have a leap second too.
  const days = (stop - start - 1) / DAY;
  requireThat(days <= MAX_PLAN_DAYS, `the span is ${Math.ceil(days)} days; the limit is ${MAX_PLAN_DAYS}`);
}

/** The plan's options, with a row's own in their place. */
function withSettings(options: PlannerOptions, own: TargetSettings): PlannerOptions {
  const { energy_min: min, energy_max: max } = own;
  const { edges, ...even } = options.energy ?? {};
  const range = { min: min ?? even.min ?? edges?.[0], max: max ?? even.max ?? edges?.at(-1) };
  return {
    ...options,
    zenithMax: own.zenith_max ?? options.zenithMax,
    sunAltitudeMax: own.sun_altitude_max ?? options.sunAltitudeMax,
    moonAltitudeMax: own.moon_altitude_max ?? options.moonAltitudeMax,
    moonIlluminationMax: own.moon_illumination_max ?? options.moonIlluminationMax,
    moonSeparationMin: own.moon_separation_min ?? options.moonSeparationMin,
    durationMin: own.duration_min ?? options.durationMin,
    offset: own.offset ?? options.offset,
    onRadius: own.on_radius ?? options.onRadius,
    energy: (min ?? max) === undefined ? options.energy : { ...even, ...range },
  };
}

/** So many sets of limits on the Sun and the Moon keep their nights. */
const MOST_SKIES = 32;

export class Planner {
  readonly limits: Required<SkyLimits>;
  readonly nights: Night[];
  readonly options: PlannerOptions & Required<Pick<PlannerOptions, "extrapolation" | "significance">>;
  private readonly site: Site;
  private readonly skies = new LRUCache<string, Night[]>({ max: MOST_SKIES });

  constructor(
    private readonly grid: Grid,
    options: PlannerOptions,
  ) {
    const { extrapolation = PLAN_EXTRAPOLATION } = options;
    checkSpan(options.span);
    this.options = { ...options, extrapolation, significance: demandOf(options, false).significance };
    this.site = siteOf(grid);
    this.limits = completeLimits(options);
    this.nights = this.nightsWithin(this.limits);
  }

  /** What holds for the whole plan. Refuses options that would fail every target. */
  warnings(): Warning[] {
    return [...planWarnings(this.grid, this.options), ...this.skyWarnings(this.limits, this.nights)];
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

  private skyWarnings({ sunAltitudeMax }: Required<SkyLimits>, nights: readonly Night[]): Warning[] {
    return brightSkyWarnings(this.grid, sunAltitudeMax, nights.some(({ moonlit }) => moonlit.length) ? 90 : 0);
  }

  private nightsWithin(limits: Required<SkyLimits>): Night[] {
    const key = String([limits.sunAltitudeMax, limits.moonAltitudeMax, limits.moonIlluminationMax]);
    const nights = this.skies.get(key) ?? nightsOf(this.site, this.options.span, limits);
    this.skies.set(key, nights);
    return nights;
  }

  /** A target's passes between two times, and the first limit that would leave it none. */
  private passesOf(
    subject: Subject,
    options: PlannerOptions,
    [from, to]: Interval,
  ): { passes: Pass[]; limit: PlannedTarget["no_window"]; warnings: Warning[] } {
    const { site, position } = subject;
    const { durationMin = 0, extrapolation } = options;
    const [toward, limits] = [toVector(position.ra, position.dec), completeLimits(options)];
    const nights = this.nightsWithin(limits).filter(({ span }) => span[0] < to && span[1] > from);
    const passes: Pass[] = [];
    let beyondGrid = 0;
    let limit: PlannedTarget["no_window"] = nights.length ? "zenith" : "sun";
    for (const night of nights) {
      const allowed = clipGtis(windowsIn(night, toward, site, limits), from, to);
      const covered = allowed.flatMap((interval) => coveredParts(interval, subject));
      beyondGrid += goodTime(allowed) - goodTime(covered.map((part) => part.span));
      if (covered.length) limit = "duration";
      else if (allowed.length && limit !== "duration") limit = "grid";
      else if (
        limit === "zenith" &&
        aboveZenith(toward, site, limits.zenithMax, clipGtis([night.span], from, to)).length
      )
        limit = "moon";
      for (const part of covered)
        if (part.span[1] - part.span[0] >= durationMin) passes.push(passOf(part, night, subject));
    }
    const place = extrapolation === "none" ? "outside the grid" : `beyond the reach of extrapolation=${extrapolation}`;
    // A sliver at the grid's edge is not worth a word.
    const warnings =
      beyondGrid > 60 ? [warning("outside-grid", `time that is ${place} is left out of the windows`)] : [];
    if (this.nightsWithin(limits) !== this.nights) warnings.push(...this.skyWarnings(limits, nights));
    return { passes, limit: passes.length ? null : limit, warnings };
  }

  private planned({
    name,
    row,
    position,
    source: own = {},
    settings = {},
    warnings = [],
  }: ListedTarget): PlannedTarget {
    if (!position) throw new IrfError("invalid-file", "ra and dec are missing");
    const { grid, site } = this;
    const options = withSettings(this.options, settings);
    const { span, source: shared = {}, optimise, rankBy } = options;
    const { fields, warnings: ofSource } = rowFields(shared, own);
    const source = sourceWithFlux(fields, span[0]);
    const map = rateMapOf(grid, optionsFor<RateOptions>(source, options));
    const subject: Subject = {
      site,
      position,
      track: followTarget(position, site),
      cosZenith: cosZenithOf(toVector(position.ra, position.dec), site),
      map,
      clock: { decay: source.decay, origin: span[0], ...demandOf(options, false), ...exposureRatios(options) },
    };
    const { start = -Infinity, stop = Infinity } = settings;
    requireThat(stop > start, "its stop must be after its start");
    const { passes, limit, warnings: ofPasses } = this.passesOf(subject, options, [start, stop]);
    const aim = rankBy === "best_livetime" ? "best" : "first";
    const { windows, warnings: ofYield, ...found } = targetYield(passes, subject, source, optimise ? aim : undefined);
    const { offset = NaN, onRadius = NaN } = map.frame ?? {};
    const hasOwnRegion = (settings.offset ?? settings.on_radius) !== undefined;
    const ofRegion = hasOwnRegion
      ? offRegionWarnings(found.on_radius ?? onRadius, offset, subject.clock.onOffRatio)
      : [];
    const missed =
      start >= span[1] || stop <= span[0]
        ? [warning("input-implausible", "its own start and stop lie outside the plan's")]
        : [];
    return {
      name,
      row,
      ...position,
      flux_from: statesFlux(own) ? "list" : statesFlux(shared) ? "query" : "assumed",
      ...found,
      no_window: limit,
      warnings: [
        ...new Set([
          ...warnings,
          ...ofSource,
          ...missed,
          ...brightnessWarnings(source),
          ...ofPasses,
          ...ofRegion,
          ...extensionWarnings(source, offset),
          ...ofYield,
        ]),
      ],
      windows,
    };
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
  const ranked = rankOrder(plans.map((plan) => rankKey(plan, options.rankBy))).map((index) => plans[index]);
  return { targets: [...ranked, ...plans.filter((plan) => "fault" in plan)], warnings };
}
