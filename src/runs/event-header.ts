// The run that a DL3 event file describes: its times, pointing and site.
import { IrfError, unlessRefused, within } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import { describeHdu, type Hdu } from "../fits/read.js";
import { parseTable } from "../fits/table.js";
import { USUAL_CONDITIONS } from "../grid/stated.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { isOfKind, plainName } from "../irf/gadf/classify.js";
import { headerQuantity } from "../irf/gadf/keywords.js";
import { ANGLE_AXES, readCondition, type Point } from "../irf/gadf/position.js";
import { isUnitOf, unitFactor } from "../irf/units.js";
import type { Site } from "../sky/site.js";
import { agreedFrame, toIcrs, type Frame } from "../sky/frames.js";
import { separation, type Target } from "../sky/horizon.js";
import { spanOf } from "../time/gti.js";
import { datedColumns, eventTimes } from "./event-times.js";
import { statedFrames, statedSite } from "./keywords.js";
import { checkTarget, toObsId, withWarnings, type Observation } from "./observation.js";
import { recordedTracks, type Recorded } from "./pointing-table.js";
import { followTarget, type Track } from "./track.js";

/** GADF gives these in seconds, whatever the unit of an axis that has such a name. */
const DURATIONS = ["livetime", "ontime", "telapse"];
/** In degrees: how far two statements of the pointing may be apart. A wobble offset is less. */
const SAME_POINTING = 1;

export function findHdu(hdus: readonly Hdu[], kind: string): Hdu | undefined {
  const found = hdus.slice(1).filter((hdu) => isOfKind(hdu, kind));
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

/** The frame of the first of these HDUs that states one. */
function frameIn(hdus: readonly Hdu[], warnings: Warning[]): Frame {
  const stated = hdus.map(({ header }) => statedFrames((key) => header.get(key), warnings));
  const frame = agreedFrame(stated.find((frames) => frames.length) ?? []);
  if (frame.system !== "galactic") return frame;
  throw new IrfError("invalid-file", "RA_PNT and DEC_PNT are said to be galactic; give GLON_PNT and GLAT_PNT");
}

function drifts({ header }: Hdu): boolean {
  return plainName(header.text("OBS_MODE")) === "DRIFT";
}

/** From RA_PNT and DEC_PNT, or else GLON_PNT and GLAT_PNT. */
function targetOf(events: Hdu, primary: Hdu, warnings: Warning[]): Target | undefined {
  const pair = (...keys: string[]): Target | undefined => {
    const [longitude, latitude] = keys.map((key) => headerQuantity(events.header, key, "deg"));
    return checkTarget(longitude, latitude);
  };
  const [own, other] = [pair("RA_PNT", "DEC_PNT"), unlessRefused(() => pair("GLON_PNT", "GLAT_PNT"))];
  const galactic = other && toIcrs(other.ra, other.dec, { system: "galactic" });
  const target = own && toIcrs(own.ra, own.dec, frameIn([events, primary], warnings));
  if (target && galactic && separation([target.ra, target.dec], [galactic.ra, galactic.dec]) > SAME_POINTING)
    warnings.push(
      warning("pointing-doubtful", "GLON_PNT and GLAT_PNT are not the position of RA_PNT and DEC_PNT, which were used"),
    );
  return target ?? galactic;
}

/** The run that an event file's HDUs describe. A condition that is no angle may also come from its old IRFs' headers. */
export function dl3Observation(hdus: readonly Hdu[], axes: readonly GridAxis[]): Observation {
  const events = eventsOf(hdus);
  const { header } = events;
  const stated: Point = {};
  for (const name of new Set([...ANGLE_AXES, ...axes.map((axis) => axis.name)])) {
    const own = readCondition([events], name) ?? readCondition([hdus[0]], name);
    const value = own ?? (ANGLE_AXES.includes(name) ? undefined : readCondition(hdus, name));
    const unit = axes.find((axis) => axis.name === name)?.unit ?? "";
    const factor = DURATIONS.includes(name.toLowerCase()) && isUnitOf(unit, "s") ? unitFactor("s", unit) : 1;
    if (value !== undefined) stated[name] = value * factor;
  }
  for (const name of USUAL_CONDITIONS) {
    const value = unlessRefused(() => readCondition([events], name) ?? readCondition([hdus[0]], name));
    if (value !== undefined && value > 0) stated[name] ??= value;
  }
  const warnings: Warning[] = [];
  const run = {
    obsId: toObsId(header.text("OBS_ID")),
    target: drifts(events) ? undefined : targetOf(events, hdus[0], warnings),
    ...eventTimes([hdus[0], events, findHdu(hdus, "GTI")], "zenith" in stated, warnings),
    stated,
    livetime: header.number("LIVETIME"),
    site: statedSite((key) => header.get(key) ?? hdus[0].header.get(key), warnings),
  };
  return withWarnings(run, warnings);
}

/** In degrees, at the middle one of the table's rows. */
function distance(recorded: Recorded, other: Track): number {
  const time = recorded.times[recorded.times.length >> 1];
  const [a, b] = [recorded.track(time), other(time)];
  return separation([a.azimuth, 90 - a.zenith], [b.azimuth, 90 - b.zenith]);
}

/**
 * The track of the POINTING table, or where that has too few rows, of the run's target. `site` is the file's own, or
 * else the grid's.
 */
export function dl3Track(
  hdus: readonly Hdu[],
  { target, gtis, stated }: Observation,
  site: Site | undefined,
): { track?: Track; warnings: Warning[] } {
  const [events, hdu] = [eventsOf(hdus), findHdu(hdus, "POINTING")];
  const followed = target && site && gtis && followTarget(target, site);
  const warnings: Warning[] = [];
  if (!hdu) return { track: followed, warnings };
  const { local, celestial } = within(describeHdu(hdu), () => {
    const table = parseTable(hdu);
    const [times] = (gtis && datedColumns([hdu, events, ...hdus], table, ["TIME"], [])) ?? [];
    return gtis && times ? recordedTracks(table, times, spanOf(gtis), site, frameIn([hdu, events, hdus[0]], [])) : {};
  });
  const isDrift = drifts(events) || (local?.still === true && local.covers && !celestial?.still);
  const whole = local?.covers && (local.dense || isDrift) ? local : celestial?.covers ? celestial : undefined;
  // lstchain writes one row, at the run's start.
  const standing = isDrift ? local?.still && !("zenith" in stated) && local : celestial?.still && celestial;
  const track = whole?.track ?? followed ?? (standing || (local?.covers ? local : undefined))?.track;

  const some = whole ?? local ?? celestial;
  if (!some || (!track && some.times.length > 1))
    warnings.push(warning("pointing-doubtful", "the POINTING table does not cover the run, so it was not used"));
  else if (!whole && !standing && track === local?.track)
    warnings.push(
      warning(
        "pointing-doubtful",
        "the rows of the POINTING table lie over 5 minutes apart, so the track between them is rough",
      ),
    );
  const apart = some && followed ? distance(some, followed) : 0;
  if (apart > SAME_POINTING)
    warnings.push(
      warning(
        "pointing-doubtful",
        `the POINTING table lies ${apart.toFixed(1)} deg from RA_PNT and DEC_PNT of the events; ${whole ? "the table was" : "those were"} used`,
      ),
    );
  return { track, warnings };
}
