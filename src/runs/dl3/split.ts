// Where to cut a run's events for a light curve.
import { IrfError } from "../../base/errors.js";
import { warningText } from "../../base/warnings.js";
import type { Hdu } from "../../fits/read.js";
import type { Grid } from "../../grid/grid.js";
import type { Horizontal } from "../../sky/horizon.js";
import { clipGtis, goodTime, mergeGtis, timeAfter, type Interval } from "../../time/gti.js";
import { dl3Track } from "../event-header.js";
import { splitByStep, splitByTolerance } from "../intervals.js";
import type { PlacementOptions } from "../placement.js";
import { otherConditions } from "../track.js";
import { placeDl3 } from "./placement.js";

/** In s: a shorter remainder joins its neighbour, unless it is a quarter of the step. */
const SLIVER = 60;

export type SplitRule = { step: number } | { tolerance: number } | { intervals: Interval[] };

export interface RunPart {
  gtis: Interval[];
  /** At its middle, if the run's track is followed. */
  direction?: Horizontal;
}

function joinSlivers(parts: readonly Interval[][], shortest: number): Interval[][] {
  const joined: Interval[][] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (last && Math.min(goodTime(last), goodTime(part)) < shortest)
      joined[joined.length - 1] = mergeGtis([...last, ...part]);
    else joined.push(part);
  }
  return joined;
}

/** The run's good time, and its parts. Of the user's own intervals, only those that hold some of it. */
export function splitDl3(
  grid: Grid,
  hdus: readonly Hdu[],
  rule: SplitRule,
  options: PlacementOptions,
): { gtis: Interval[]; parts: RunPart[] } {
  const { observation, selection } = placeDl3(grid, hdus, options);
  const { gtis, site = grid.manifest.site, timeFault = "it has no GTI, TSTART or TSTOP" } = observation;
  if (!gtis) throw new IrfError("invalid-file", `the run cannot be cut in time: ${timeFault}`);
  const track = selection.run && dl3Track(hdus, observation, site).track;
  const cut = (): Interval[][] => {
    if ("intervals" in rule)
      return rule.intervals.map((span) => clipGtis(gtis, ...span)).filter((part) => goodTime(part) > 0);
    if ("step" in rule) return joinSlivers(splitByStep(gtis, rule.step), Math.min(SLIVER, rule.step / 4));
    if (track)
      return joinSlivers(
        splitByTolerance(grid, track, gtis, otherConditions(selection.point), rule.tolerance, selection),
        SLIVER / 4,
      );
    const causes = (selection.warnings ?? []).map(warningText);
    throw new IrfError(
      "invalid-parameter",
      ["tolerance needs the run's track, which is not followed; give step", ...causes].join("; "),
    );
  };
  return {
    gtis,
    parts: cut().map((part) => ({ gtis: part, direction: track?.(timeAfter(part, goodTime(part) / 2)) })),
  };
}
