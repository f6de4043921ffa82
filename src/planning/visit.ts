// A target's first visit: from when it can first be observed until it no longer can.
import type { Grid } from "../grid/grid.js";
import type { NeverReason } from "../response/detection.js";
import type { PlacementOptions } from "../runs/placement.js";
import { followTarget, siteOf } from "../runs/track.js";
import { toVector, type Target } from "../sky/horizon.js";
import { clipGtis, timeAfter, type Interval } from "../time/gti.js";
import { DAY, formatTime } from "../time/scales.js";
import { SkyCoverage } from "./coverage.js";
import { sampleTimes } from "./exposure.js";
import { stretchesOf } from "./intervals.js";
import { aboveZenith, sunBelow } from "./windows.js";

export interface VisitLimits {
  /** In deg. Default: the horizon. */
  zenithMax?: number;
  /** In deg. Default: the Sun is only warned of. */
  sunAltitudeMax?: number;
}

interface End {
  reason: NeverReason;
  cause: string;
}

/** One limit: the parts of a span that it allows, and what it means when it ends a visit. */
interface Limit extends End {
  allows(span: Interval): Interval[];
}

/** In deg: just above the horizon, as a run must be. */
const SETTING_ZENITH = 89.99;

function limitsOf(grid: Grid, target: Target, options: VisitLimits & Omit<PlacementOptions, "pointing">): Limit[] {
  const { zenithMax, sunAltitudeMax } = options;
  const site = siteOf(grid);
  const [track, coverage] = [followTarget(target, site), new SkyCoverage(grid, options)];
  const isCovered = (time: number): boolean => coverage.toward(track(time)) !== "refused";
  const daylight: Limit[] =
    sunAltitudeMax === undefined
      ? []
      : [
          {
            reason: "daylight",
            cause: `the Sun is above ${sunAltitudeMax} deg`,
            allows: (span) => sunBelow(site, sunAltitudeMax, span),
          },
        ];
  return [
    ...daylight,
    {
      reason: "sets",
      cause: zenithMax === undefined ? "the target sets" : `the target is beyond a zenith of ${zenithMax} deg`,
      allows: (span) => aboveZenith(toVector(target.ra, target.dec), site, zenithMax ?? SETTING_ZENITH, [span]),
    },
    {
      reason: "leaves-grid",
      cause: "the target leaves the grid",
      allows: (span) =>
        stretchesOf(sampleTimes(span), isCovered).flatMap((part) =>
          part.state && part.span[1] > part.span[0] ? [part.span] : [],
        ),
    },
  ];
}

/** Within merged `gtis`, for at most so many seconds of them. The wait lasts at most a day; without a visit, `end` says what prevents one. */
export function firstVisit(
  grid: Grid,
  target: Target,
  gtis: Interval[],
  seconds: number,
  options: VisitLimits & Omit<PlacementOptions, "pointing">,
): { usable: Interval[]; end: End } {
  const limits = limitsOf(grid, target, options);
  const [[origin]] = gtis;
  const at = ({ reason, cause }: End, time: number): End => ({ reason, cause: `${cause} at ${formatTime(time)}` });
  let open = clipGtis(gtis, origin, timeAfter(gtis, DAY));
  for (const limit of limits) {
    open = open.flatMap((span) => limit.allows(span));
    if (!open.length) return { usable: [], end: at(limit, origin) };
  }
  const [[begin]] = open;
  const ahead = clipGtis(gtis, begin, Infinity);
  let [stop, end]: [number, End] = [
    timeAfter(ahead, seconds),
    { reason: "time-limit", cause: "the time allowed ends" },
  ];
  for (const limit of limits) {
    for (const span of clipGtis(ahead, begin, stop)) {
      const [from, to] = limit.allows(span)[0] ?? [span[0], span[0]];
      // Edges are rounded inwards to whole seconds.
      if (from <= span[0] + 1 && to >= span[1]) continue;
      [stop, end] = [from > span[0] + 1 ? span[0] : to, limit];
      break;
    }
  }
  return { usable: clipGtis(ahead, begin, stop), end: at(end, stop) };
}
