// What a plan says of one target. Members are named as in the JSON answer; docs/planning.md explains them.
import { rounded } from "../base/numbers.js";
import type { Observation } from "../runs/observation.js";
import type { MoonState } from "../sky/sun-moon.js";
import { formatTime } from "../time/scales.js";
import type { Exposure } from "./exposure.js";

/** Whose flux was used: the row's, the one for all targets, or for want of both the Crab's. */
export const FLUX_ORIGINS = ["list", "query", "assumed"] as const;
/** The first limit that leaves a target no time. */
export const NO_WINDOW_REASONS = ["sun", "zenith", "moon", "grid", "duration"] as const;

/** Null where the IRFs do not tell. Times are in s. */
export interface Yield {
  duration: number;
  signal: number | null;
  background: number | null;
  significance: number | null;
  best_significance: number | null;
  best_significance_at: string | null;
  time_to_detection: number | null;
  detected_at: string | null;
}

export interface PlanWindow extends Yield, MoonState {
  start: string;
  stop: string;
  best_time: string;
  /** These three, and the Moon's members, are at `best_time`. */
  zenith: number;
  azimuth: number;
  energy_threshold_rate: number | null;
  moonlit: boolean;
  extrapolated: boolean;
  extrapolated_parts: string[][];
}

export interface PlanMonth {
  month: string;
  duration: number;
  significance: number | null;
}

export interface TargetYield extends Yield {
  best_livetime: number | null;
  best_time: string | null;
  energy_threshold_rate: number | null;
  energy_min: number | null;
  energy_max: number | null;
  on_radius: number | null;
  extrapolated: boolean;
  months: PlanMonth[];
  windows: PlanWindow[];
}

export interface PlannedTarget extends TargetYield {
  name: string;
  row?: number;
  ra: number;
  dec: number;
  flux_from: (typeof FLUX_ORIGINS)[number];
  no_window: (typeof NO_WINDOW_REASONS)[number] | null;
  warnings: string[];
}

export interface FailedTarget extends Required<Pick<Observation, "fault">> {
  name: string;
  row?: number;
}

export type TargetPlan = PlannedTarget | FailedTarget;

/** A plan is good to about 1%. */
export function brief(value: number): number | null {
  return Number.isFinite(value) ? rounded(value, 5) : null;
}

export function yieldOf({ total, best, detected }: Exposure, liveFraction: number): Yield {
  return {
    duration: Math.round(total.ontime * 1000) / 1000,
    signal: brief(total.signal),
    background: brief(total.background),
    significance: brief(total.significance),
    best_significance: Number.isNaN(total.significance) ? null : brief(best.significance),
    best_significance_at: best.significance > 0 ? formatTime(best.time) : null,
    time_to_detection: detected ? brief(detected.ontime * liveFraction) : null,
    detected_at: detected ? formatTime(Math.min(Math.ceil(detected.time), total.time)) : null,
  };
}

export const RANKS = ["time_to_detection", "best_livetime"] as const;
export type RankBy = (typeof RANKS)[number];

export function describeRanking(by: RankBy = "time_to_detection"): string {
  const time = by === "best_livetime" ? "the live time that this takes at their best" : "the live time that this takes";
  return `First the targets that are detected, by ${time}; then those that are not, by their best significance, their signal and their time in windows; last those without a window. Ties keep the list's order.`;
}

/** Compared member by member, the least first. Null for a target that has no rank. */
export function rankKey(target: TargetPlan, by: RankBy = "time_to_detection"): number[] | null {
  if ("fault" in target) return null;
  const { [by]: time, best_significance: best, signal, duration } = target;
  return [time === null ? (duration ? 1 : 2) : 0, time ?? 0, -(best ?? 0), -(signal ?? 0), -duration];
}

/** The indices of the keys that are not null, the best first. */
export function rankOrder(keys: readonly (number[] | null)[]): number[] {
  const ranked = keys.flatMap((key, index) => (key ? { key, index } : []));
  ranked.sort((a, b) => a.key.map((value, at) => value - b.key[at]).find(Boolean) ?? 0);
  return ranked.map(({ index }) => index);
}
