// The run that a DL3 event file describes: its times, pointing and site.
import { IrfError, within } from "../base/errors.js";
import { describeHdu, type Hdu } from "../fits/read.js";
import { parseTable } from "../fits/table.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { plainName } from "../irf/gadf/classify.js";
import { headerQuantity } from "../irf/gadf/keywords.js";
import { ANGLE_AXES, readCondition, type Point } from "../irf/gadf/position.js";
import type { Site } from "../sky/site.js";
import { clockOf, parseTime, type Clock } from "../time/clock.js";
import { mergeGtis, spanOf, type Interval } from "../time/gti.js";
import { checkTarget, statedSite, toObsId, type Observation } from "./observation.js";
import { recordedTrack, timesIn } from "./pointing-table.js";
import { followTarget, type Track } from "./track.js";

export function findHdu(hdus: readonly Hdu[], kind: string): Hdu | undefined {
  const found = hdus
    .slice(1)
    .filter(({ name, header }) => [name, header.text("HDUCLAS1")].map(plainName).includes(kind));
  if (found.length > 1)
    throw new IrfError("invalid-file", `the file has ${found.length} ${kind} tables; send one run at a time`);
  return found[0];
}

export function eventsOf(hdus: readonly Hdu[]): Hdu {
  const events = findHdu(hdus, "EVENTS");
  if (events) return events;
  throw new IrfError(
    "invalid-file",
    `the file has no EVENTS table; it has ${hdus.slice(0, 10).map(describeHdu).join(", ")}`,
  );
}

/** The clock of the first of these HDUs that has an epoch. */
function clockIn(hdus: readonly Hdu[]): Clock | undefined {
  const own = hdus.find(({ header }) => (header.get("MJDREFI") ?? header.get("MJDREF")) !== undefined);
  const system = hdus.map(({ header }) => header.text("TIMESYS")).find(Boolean);
  return own && clockOf((key) => own.header.get(key) ?? (key === "TIMESYS" ? system : undefined));
}

/** From the GTI table, or without one from TSTART and TSTOP. */
function readTimes(hdus: readonly Hdu[], events: Hdu): Pick<Observation, "gtis" | "timeFault"> {
  const gti = findHdu(hdus, "GTI");
  return within(describeHdu(gti ?? events), () => {
    const clock = clockIn([gti ?? events, events, hdus[0]]);
    if (!clock) return { timeFault: "no header has MJDREFI, so the times have no date" };
    if (gti) {
      const [starts, stops] = ["START", "STOP"].map((name) => timesIn(parseTable(gti), name, clock));
      const blank = starts.findIndex((start, row) => Number.isNaN(start + stops[row]));
      if (blank >= 0) throw new IrfError("invalid-file", `row ${blank + 1} has no START or no STOP`);
      return { gtis: mergeGtis(starts.map((start, row): Interval => [start, stops[row]])) };
    }
    const [start, stop] = ["TSTART", "TSTOP"].map((key) => events.header.number(key));
    if (start === undefined || stop === undefined) return {};
    return { gtis: mergeGtis([[parseTime(start, clock), parseTime(stop, clock)]]) };
  });
}

/** The run that an event file's HDUs describe. A condition that is no angle may also come from its old IRFs' headers. */
export function dl3Observation(hdus: readonly Hdu[], axes: readonly GridAxis[]): Observation {
  const events = eventsOf(hdus);
  const { header } = events;
  const stated: Point = {};
  for (const name of new Set([...ANGLE_AXES, ...axes.map((axis) => axis.name)])) {
    const own = readCondition([events], name) ?? readCondition([hdus[0]], name);
    const value = own ?? (ANGLE_AXES.includes(name) ? undefined : readCondition(hdus, name));
    if (value !== undefined) stated[name] = value;
  }
  const tracks = plainName(header.text("OBS_MODE")) !== "DRIFT";
  const [ra, dec] = ["RA_PNT", "DEC_PNT"].map((key) => (tracks ? headerQuantity(header, key, "deg") : undefined));
  if (ra !== undefined && (header.number("EQUINOX") || 2000) !== 2000)
    throw new IrfError("invalid-file", `EQUINOX is ${header.text("EQUINOX")}; positions must be ICRS or FK5 J2000`);
  return {
    obsId: toObsId(header.text("OBS_ID")),
    target: checkTarget(ra, dec),
    ...readTimes(hdus, events),
    stated,
    livetime: header.number("LIVETIME"),
    site: statedSite((key) => header.get(key) ?? hdus[0].header.get(key)),
  };
}

/** The track of the POINTING table, else that of the run's target. `site` is the file's own, or else the grid's. */
export function dl3Track(
  hdus: readonly Hdu[],
  { target, gtis }: Observation,
  site: Site | undefined,
): { track?: Track; warnings: string[] } {
  const table = findHdu(hdus, "POINTING");
  const recorded =
    table &&
    gtis &&
    within(describeHdu(table), () => {
      const clock = clockIn([table, eventsOf(hdus), ...hdus]);
      return clock && recordedTrack(parseTable(table), clock, spanOf(gtis), site);
    });
  return {
    track: recorded ?? (target && site && gtis && followTarget(target, site)),
    warnings: table && !recorded ? ["the POINTING table does not cover the run, so it was not used"] : [],
  };
}
