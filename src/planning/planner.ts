// What each of many targets is worth over a span. Sun, Moon and response are worked out once for all of them.
import { checkpoint } from "../base/checkpoint.js";
import { IrfError } from "../base/errors.js";
import type { Grid } from "../grid/grid.js";
import { requirePositive, requireThat } from "../irf/derived/checks.js";
import { USUAL_ON_OFF_RATIO, type OnOffOptions } from "../irf/derived/fold.js";
import { USUAL_SIGNIFICANCE } from "../irf/derived/significance.js";
import { spectrumRange } from "../irf/derived/spectrum.js";
import { faultOf } from "../runs/observation.js";
import { followTarget, siteOf } from "../runs/track.js";
import { toVector } from "../sky/horizon.js";
import type { Site } from "../sky/site.js";
import { formatInterval, goodTime, type Interval } from "../time/gti.js";
import { DAY } from "../time/scales.js";
import { Exposure } from "./exposure.js";
import { planWarnings } from "./plan-warnings.js";
import { coveredParts, windowOf, type RatedWindow, type Subject } from "./plan-window.js";
import { PLAN_EXTRAPOLATION, rateMapOf, type RateOptions } from "./rate-map.js";
import { overlay, sourceWithFlux, statesFlux, type SourceFields } from "../lists/source.js";
import type { ListedTarget } from "../lists/target-list.js";
import { rankKey, rankOrder, yieldOf, type PlannedTarget, type PlanWindow, type TargetPlan } from "./target-plan.js";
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
}

export const MAX_PLAN_DAYS = 366;
const LACKS_DATA =
  "for some of this time the templates have no data at energies that matter; the plan counts nothing there, so its counts and significance are lower limits";

export function checkSpan([start, stop]: Interval): void {
  requireThat(stop > start, `the stop must be after the start, but the span is ${formatInterval([start, stop])}`);
  // A leap year may have a leap second too.
  const days = (stop - start - 1) / DAY;
  requireThat(days <= MAX_PLAN_DAYS, `the span is ${Math.ceil(days)} days; the limit is ${MAX_PLAN_DAYS}`);
}

export class Planner {
  readonly limits: Required<SkyLimits>;
  readonly nights: Night[];
  readonly options: PlannerOptions & Required<Pick<PlannerOptions, "extrapolation" | "significance" | "onOffRatio">>;
  private readonly site: Site;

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

  /** `seconds` are allowed by the sky, but not answered by the grid. A sliver at its edge is not worth a word. */
  private gridWarnings(seconds: number): string[] {
    const { extrapolation } = this.options;
    const place = extrapolation === "none" ? "outside the grid" : `beyond the reach of extrapolation=${extrapolation}`;
    return seconds > 60 ? [`time that is ${place} is left out of the windows`] : [];
  }

  private planned({ name, row, position, source: own = {}, warnings = [] }: ListedTarget): PlannedTarget {
    if (!position) throw new IrfError("invalid-file", "ra and dec are missing");
    const { site, limits, nights } = this;
    const { span, source: shared = {}, significance, onOffRatio, durationMin = 0 } = this.options;
    const { spectrum, decay } = sourceWithFlux(overlay(shared, own), span[0]);
    const [toward, map] = [
      toVector(position.ra, position.dec),
      rateMapOf(this.grid, { ...this.options, range: spectrumRange(spectrum) }),
    ];
    const rates = map.ratesOf(spectrum);
    const subject: Subject = {
      site,
      position,
      track: followTarget(position, site),
      cosZenith: cosZenithOf(toward, site),
      map,
      ratesToward: rates.toward,
      clock: { decay, origin: span[0], significance, onOffRatio },
    };
    const whole = new Exposure(subject.clock);
    const windows: PlanWindow[] = [];
    let best: RatedWindow | undefined;
    let beyondGrid = 0;
    let furthest: PlannedTarget["no_window"] = nights.length ? "zenith" : "sun";
    for (const night of nights) {
      const allowed = windowsIn(night, toward, site, limits);
      const covered = allowed.flatMap((interval) => coveredParts(interval, subject));
      beyondGrid += goodTime(allowed) - goodTime(covered.map((part) => part.span));
      if (covered.length) furthest = "duration";
      else if (allowed.length && furthest !== "duration") furthest = "grid";
      else if (furthest === "zenith" && aboveZenith(toward, site, limits.zenithMax, [night.span]).length)
        furthest = "moon";
      for (const part of covered.filter(({ span: [start, stop] }) => stop - start >= durationMin)) {
        const found = windowOf(part, night, subject, whole);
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
      warnings: [...new Set(warnings), ...this.gridWarnings(beyondGrid), ...(rates.lacksData() ? [LACKS_DATA] : [])],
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
  const ranked = rankOrder(plans.map(rankKey)).map((index) => plans[index]);
  return { targets: [...ranked, ...plans.filter((plan) => "fault" in plan)], warnings };
}
