// What is known of a run, wherever it was read from.
import { IrfError } from "../base/errors.js";
import type { Warning } from "../base/warnings.js";
import type { Site } from "../sky/site.js";
import type { Point } from "../irf/gadf/position.js";
import type { Scales } from "../irf/scale.js";
import type { Target } from "../sky/horizon.js";
import { goodTime, type Interval } from "../time/gti.js";
import type { OwnArea } from "./own-area.js";

/** An integer wherever it can be one. */
export type ObsId = number | string;

/** Plain data. */
export interface Observation {
  obsId: ObsId;
  /** Where its list has it, counted as the user does. */
  row?: number;
  /** Where the telescope tracked. */
  target?: Target;
  /** In degrees: how far its source lies from `target`, where both are known. */
  offset?: number;
  /** Its own, each in place of the request's. */
  scales?: Scales;
  /** Merged. */
  gtis?: Interval[];
  /** Why times that are given cannot be used. That matters only if no zenith is stated. */
  timeFault?: string;
  /** The conditions that are written down, by axis name. */
  stated: Point;
  /** In s. */
  livetime?: number;
  /** In s: how long it lasted, where that is stated without its times. */
  ontime?: number;
  /** Where it was taken, if its file says. */
  site?: Site;
  /** Of a stored run that has one. */
  ownArea?: OwnArea;
  /** What was doubtful in reading it. */
  warnings?: Warning[];
  /** The columns of its list that were passed over, for a refusal to name. */
  unread?: readonly string[];
  /** Why it could not be read; then nothing but `obsId` and `row` holds. */
  fault?: Pick<IrfError, "code" | "message">;
}

/** In s: the good time, or else the stated length. */
export function ontimeOf({ gtis, ontime }: Pick<Observation, "gtis" | "ontime">): number | undefined {
  return gtis ? goodTime(gtis) : ontime;
}

/** "023523" and "23523.0" are 23523. */
export function toObsId(text: string): ObsId {
  const value = /^\d+([.,]0+)?$/.test(text) ? Number(text.replace(",", ".")) : NaN;
  return Number.isSafeInteger(value) ? value : text.slice(0, 200);
}

/** A refusal as a run's own fault. Any other error is a bug, and is thrown. */
export function faultOf(error: unknown): NonNullable<Observation["fault"]> {
  if (error instanceof IrfError) return { code: error.code, message: error.message };
  throw error;
}

/** Each once, and no member at all if there are none. */
export function withWarnings(run: Observation, warnings: readonly Warning[]): Observation {
  return warnings.length ? { ...run, warnings: [...new Set(warnings)] } : run;
}

export function checkTarget(ra: number | undefined, dec: number | undefined): Target | undefined {
  if (ra === undefined && dec === undefined) return undefined;
  if (ra === undefined || dec === undefined)
    throw new IrfError("invalid-parameter", `${ra === undefined ? "ra" : "dec"} is missing; give both ra and dec`);
  // A float32 radian may lie just beyond the pole.
  if (Math.abs(ra) > 360 || Math.abs(dec) > 90.00001)
    throw new IrfError(
      "invalid-parameter",
      `ra must be within 360 deg and dec within 90 deg of 0, not ${ra} and ${dec}`,
    );
  return { ra, dec: Math.min(Math.max(dec, -90), 90) };
}
