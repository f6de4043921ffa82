// The good time of a DL3 event file. What the file states twice is compared.
import { IrfError, unlessRefused, within } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import { describeHdu, type Hdu } from "../fits/read.js";
import { parseTable, type Table } from "../fits/table.js";
import { parseTime, SAME_TIME, type Clock } from "../time/clock.js";
import { formatInterval, goodTime, mergeGtis, spanOf, type Interval } from "../time/gti.js";
import { DAY, formatTime, type Instant } from "../time/scales.js";
import { fileClock, includesTimeZero, TIME_ZERO_WARNING } from "./keywords.js";
import type { Observation } from "./observation.js";
import { firstTime, timesIn } from "./pointing-table.js";

const EPOCH_KEYS = ["MJDREFI", "MJDREF", "JDREFI", "JDREF", "DATEREF"];
/** How far ONTIME may be from the sum of the GTIs, as a share of it. */
const SAME_ONTIME = 0.1;

/** The clock for times that begin at `first` in `hdus[0]`. The others lend an epoch and a scale where it has none. */
export function clockIn(hdus: readonly Hdu[], first: number, warnings: Warning[]): Clock | undefined {
  const dated = hdus.find(({ header }) => EPOCH_KEYS.some((key) => header.get(key) !== undefined));
  if (!dated) return undefined;
  const keywords = (key: string): unknown =>
    (key === "TIMESYS" ? hdus : /^(M?JD|DATE)REF/.test(key) ? [dated] : [hdus[0], dated])
      .map(({ header }) => header.get(key))
      .find((value) => value !== undefined && value !== "");
  const clock = fileClock(keywords, warnings);
  if (clock.epoch === undefined) return undefined;
  if (!includesTimeZero(keywords, first)) return clock;
  const without = fileClock((key) => (key === "TIMEZERO" ? undefined : keywords(key)), []);
  const date = hdus.map((hdu) => datedTime(hdu, "OBS", clock)).find(Boolean);
  const miss = ({ epoch = NaN, unit = 1 }: Clock): number => Math.abs(epoch + first * unit - (date?.time ?? NaN));
  if (miss(clock) < miss(without)) return clock;
  warnings.push(TIME_ZERO_WARNING);
  return without;
}

/** From DATE-OBS and TIME-OBS, or DATE-END and TIME-END, with the seconds by which it may be off. */
function datedTime(
  { header }: Hdu,
  edge: "OBS" | "END",
  { scale }: Clock,
): { time: Instant; slack: number } | undefined {
  const [date, time] = ["DATE", "TIME"].map((key) => header.text(`${key}-${edge}`) || header.text(`${key}_${edge}`));
  const text = date.includes(":") ? date : `${date} ${time || "12:00"}`;
  const slack = date.includes(":") || time ? SAME_TIME : 1.5 * DAY;
  return date ? unlessRefused(() => ({ time: parseTime(text, { scale }), slack })) : undefined;
}

/** A table's columns of elapsed time; undefined if no header gives them a date. */
export function datedColumns(
  hdus: readonly Hdu[],
  table: Table,
  names: string[],
  warnings: Warning[],
): Instant[][] | undefined {
  const clock = clockIn(hdus, firstTime(table, names[0]), warnings);
  return clock && names.map((name) => timesIn(table, name, clock));
}

function readGtis(hdus: readonly Hdu[], warnings: Warning[]): Interval[] | undefined {
  const [starts, stops] = datedColumns(hdus, parseTable(hdus[0]), ["START", "STOP"], warnings) ?? [];
  if (!starts) return undefined;
  const blank = starts.findIndex((start, row) => Number.isNaN(start + stops[row]));
  if (blank >= 0) throw new IrfError("invalid-file", `row ${blank + 1} has no START or no STOP`);
  return mergeGtis(starts.map((start, row): Interval => [start, stops[row]]));
}

/** Warnings of the dates in the header that do not fit the run's `span`. */
function dateDoubts(events: Hdu, clock: Clock, span: Interval): Warning[] {
  return (["OBS", "END"] as const).flatMap((edge, at) => {
    const mjd = events.header.number(`MJD-${edge}`);
    const dates = [
      [`DATE-${edge}`, datedTime(events, edge, clock)],
      [
        `MJD-${edge}`,
        mjd
          ? unlessRefused(() => ({ time: parseTime(`MJD ${mjd}`, clock), slack: mjd % 1 ? SAME_TIME : DAY }))
          : undefined,
      ],
    ] as const;
    return dates.flatMap(([key, date]) =>
      date && Math.abs(date.time - span[at]) > date.slack
        ? warning(
            "time-doubtful",
            `${key} gives ${formatTime(date.time)}, but the run's ${at ? "stop" : "start"} was taken as ${formatTime(span[at])}`,
          )
        : [],
    );
  });
}

/**
 * From the GTI table, or without one from TSTART and TSTOP. GTIs that lie wholly outside those two are used only if the
 * run `hasZenith`, which the track is then checked against.
 */
export function eventTimes(
  [primary, events, gti]: [Hdu, Hdu, Hdu | undefined],
  hasZenith: boolean,
  warnings: Warning[],
): Pick<Observation, "gtis" | "timeFault"> {
  const ends = ["TSTART", "TSTOP"].flatMap((key) => {
    // OGIP may split a time into a whole number and a fraction.
    const [time, whole, fraction = 0] = ["", "I", "F"].map((part) => events.header.number(key + part));
    return time ?? (whole === undefined ? [] : whole + fraction);
  });
  const readHeader = (): { clock?: Clock; span?: Interval } => {
    const clock = clockIn([events, primary, ...(gti ? [gti] : [])], ends[0], gti ? [] : warnings);
    return {
      clock,
      span: clock && ends.length === 2 ? [parseTime(ends[0], clock), parseTime(ends[1], clock)] : undefined,
    };
  };
  const { clock, span } = gti ? (unlessRefused(readHeader) ?? {}) : within(describeHdu(events), readHeader);
  const gtis = within(describeHdu(gti ?? events), () =>
    gti ? readGtis([gti, events, primary], warnings) : span && mergeGtis([span]),
  );
  if (!gtis) return clock ? {} : { timeFault: "no header has MJDREFI, so the times have no date" };

  const [start, stop] = spanOf(gtis);
  const stated = span && span[1] > span[0] ? span : undefined;
  // TSTART may lack a TIMEZERO that only the GTI table states.
  const isRelative = Boolean(gti?.header.number("TIMEZERO")) && !events.header.number("TIMEZERO") && ends[0] < DAY;
  const beyond = stated && (start < stated[0] - SAME_TIME || stop > stated[1] + SAME_TIME);
  if (beyond && !isRelative) {
    const conflict = `the GTIs span ${formatInterval([start, stop])}, but TSTART and TSTOP ${formatInterval(stated)}`;
    if (!hasZenith && (start > stated[1] || stop < stated[0])) return { timeFault: conflict };
    warnings.push(warning("time-doubtful", `${conflict}; the GTIs were used`));
  }
  warnings.push(...dateDoubts(events, clock ?? {}, stated && !beyond ? stated : [start, stop]));
  const [ontime, good] = [events.header.number("ONTIME"), goodTime(gtis)];
  if (
    ontime &&
    Math.abs(ontime * (clock?.unit ?? 1) - good) > SAME_TIME + SAME_ONTIME * good &&
    Math.abs(ontime - good) > SAME_TIME
  )
    warnings.push(warning("time-doubtful", `ONTIME is ${ontime}, but the times that were used add up to ${good} s`));
  return { gtis };
}
