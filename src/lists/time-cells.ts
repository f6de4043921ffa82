// One time in a list's row, by all that its heading says.
import { IrfError, within } from "../base/errors.js";
import { sum } from "../base/numbers.js";
import { unitFactor } from "../irf/units.js";
import type { TableRow } from "../tables/table.js";
import { zoneIn } from "../time/calendar.js";
import { checkReference, parseScale, parseTime, type Clock } from "../time/clock.js";
import { fromFormat, JD_OF_MJD_ZERO } from "../time/formats.js";
import { parseInterval, type Interval } from "../time/gti.js";
import { DAY, type Instant } from "../time/scales.js";
import { zoneOffset } from "../time/zones.js";
import type { Heading } from "./headings.js";
import { wholeNumber } from "./cells.js";

/** As MJDs these are the years 1968 to 1995; as a spreadsheet's day numbers, 2009 to 2036. */
const TWO_FACED_DAYS = [40_000, 50_000];
const NUMERIC = /^[+\-−']?\d[\d\s'’]*([.,]\d+)*(e[+-]?\d+)?$/i;
const DOTTED_DATE = /^\d{1,4}\.\d\d?\.\d{1,4}$/;
export const TIME_OF_DAY = /^\d\d?:\d\d/;

export interface CellTime {
  time: Instant;
  /** In s: how much may have been rounded away. */
  resolution: number;
}

/** The zone that a heading names. Words in brackets that mean nothing else are taken for one, and so refused. */
export function headingZone({ zones, unknown }: Heading): string | undefined {
  // "Local time (CET)" says which.
  const [first, ...others] = [...zones.filter((zone) => !/^(LOCAL|LT)$/.test(zone)), ...(unknown ? [unknown] : [])];
  return others.some((other) => other !== first) ? [first, ...others].join(" ") : (first ?? zones.at(0));
}

export function headingScale({ column, scales }: Heading): string | undefined {
  return column.time?.scale || scales.at(0);
}

/** The row's clock under a heading. A zone that the heading names replaces the clock's, unless it is just "local". */
export function clockUnder(heading: Heading, clock: Clock): Clock {
  checkReference("TRPOS", heading.column.time?.position ?? "");
  const [zone, named] = [headingZone(heading), headingScale(heading)];
  const scale = named ? parseScale(named, "the time scale") : undefined;
  const isUtc = zone !== undefined && /^(UTC?|GMT)$/.test(zone);
  if ((scale && zone && scale !== "utc") || heading.scales.some((own) => parseScale(own, "the time scale") !== scale))
    throw new IrfError("invalid-file", "it has two time scales");
  return {
    ...clock,
    scale: scale ?? (isUtc ? "utc" : clock.scale),
    zone: zone && /^(LOCAL|LT)$/.test(zone) ? (clock.zone ?? zone) : (zone ?? (scale ? undefined : clock.zone)),
    dateOrder: heading.dateOrder ?? clock.dateOrder,
  };
}

function numericTime(value: number, heading: Heading, clock: Clock): { time: Instant; unit: number } {
  const { column, units, unknown, zones, layout } = heading;
  if (zones.some((zone) => zoneOffset(zone, 0) !== 0 || zone.includes("/")))
    throw new IrfError("invalid-file", `${value} is a count, which has no time zone; write dates, or give it in UTC`);
  const own = unknown || units.at(0);
  const unit = own ? unitFactor(own, "s") : undefined;
  const isJd = clock.epoch === undefined && unit === DAY && value > JD_OF_MJD_ZERO;
  const isGps = clock.epoch === undefined && heading.scales.includes("GPS") && value > 1e8;
  const format = column.time?.format || (heading.format ?? (isJd ? "jd" : isGps ? "gps" : undefined));
  if (format) {
    const time = fromFormat(format === "unix" ? value * (unit ?? 1) : value, format, clock.scale);
    return { time: parseTime(0, { epoch: time }), unit: format.endsWith("jd") ? DAY : 1 };
  }
  if (clock.epoch !== undefined)
    return { time: parseTime(value, { ...clock, unit: unit ?? clock.unit }), unit: unit ?? clock.unit ?? 1 };
  if ((unit ?? DAY) !== DAY || value > 1e5 || value < TWO_FACED_DAYS[0] || layout)
    // As when a FITS index is saved as CSV, which drops its header.
    throw new IrfError("invalid-file", `${value} is no MJD, and elapsed time needs MJDREFI, MJDREFF and TIMESYS`, {
      incomplete: true,
    });
  if (value < TWO_FACED_DAYS[1])
    throw new IrfError(
      "invalid-file",
      `${value} may be an MJD or a spreadsheet's day number; write ISO 8601, or put [MJD] after the column's name`,
    );
  return { time: parseTime(value, clock), unit: DAY };
}

/** The cell's number, if it holds one. FITS may store it as a whole and a fraction. */
export function numberIn(row: TableRow, { column }: Heading): number | undefined {
  const [cell, text] = [row.cell(column), row.text(column)];
  if (Array.isArray(cell) && cell.length === 2 && column.time) return sum(cell.map(Number));
  const isNumber = NUMERIC.test(text) && !DOTTED_DATE.test(text) && column.time?.format !== "ymdhms";
  return isNumber ? wholeNumber(row, column) : undefined;
}

function calendarText(row: TableRow, { column }: Heading): string {
  if (!column.parts) return row.text(column);
  const [year, month, day, hour, minute, second] = column.parts.map((part) => row.number(part) ?? NaN);
  const padded = (value: number): string => (value < 10 ? "0" : "") + String(Math.floor(value * 1000) / 1000);
  return `${year}-${month}-${day} ${hour}:${padded(minute)}:${padded(second)}`;
}

/** `date` is for a cell that holds only the time of day. */
export function timeIn(row: TableRow, heading: Heading, rowClock: Clock, date: string): CellTime {
  const number = numberIn(row, heading);
  return within(`column ${heading.column.name}`, () => {
    const clock = clockUnder(heading, rowClock);
    if (number !== undefined) {
      const { time, unit } = numericTime(number, heading, clock);
      // A whole number may have been cut off, as a night's MJD is; a fraction was rounded.
      const decimals = String(number).split(".")[1]?.length;
      const step = heading.column.float32 ? number * 2 ** -23 : decimals ? 10 ** -decimals / 2 : 1;
      return { time, resolution: step * unit };
    }
    const text = calendarText(row, heading);
    if (TIME_OF_DAY.test(text) && !date)
      throw new IrfError("invalid-parameter", `${text.slice(0, 40)} has no date; give it in a column DATE`);
    const whole = TIME_OF_DAY.test(text) ? `${date} ${text}` : text;
    const time = parseTime(whole, clock);
    if (headingScale(heading) && clock.scale !== "utc" && zoneIn(whole))
      throw new IrfError("invalid-file", `${whole} has a time zone, but its column is in ${headingScale(heading)}`);
    return { time, resolution: /:\d\d:\d/.test(text) ? 1 : 60 };
  });
}

/** [[start, stop], ...], [{start, stop}, ...], a FITS vector of pairs, or text such as "t0/t1, t2/t3". */
export function gtisIn(cell: unknown, heading: Heading, rowClock: Clock): Interval[] {
  const clock = clockUnder(heading, rowClock);
  if (heading.units.length && !heading.format) clock.unit = unitFactor(heading.units[0], "s");
  const timeOf = (end: string | number): Instant =>
    heading.format && Number.isFinite(Number(end))
      ? numericTime(Number(end), heading, clock).time
      : parseTime(end, clock);
  if (typeof cell === "string" && !cell.startsWith("["))
    return cell.split(/\s*[,;]\s*/).map((text) => parseInterval(text, clock, timeOf));
  // ECSV holds arrays as JSON.
  const items = typeof cell === "string" ? cell.split(/[[\]",\s]+/).filter(Boolean) : [cell].flat();
  const ends = items.flatMap((item: unknown) => {
    if (typeof item === "string" && item.includes("/")) return item.split("/");
    if (typeof item !== "object" || item === null || Array.isArray(item)) return item;
    const members = Object.entries(item as Record<string, unknown>);
    return [/^t?start$/i, /^t?stop$/i].map((name) => members.find(([key]) => name.test(key))?.[1]);
  });
  const isTime = (end: unknown): end is string | number => typeof end === "string" || typeof end === "number";
  if (ends.length % 2 || !ends.every(isTime) || items.some((item) => Array.isArray(item) && item.length !== 2))
    throw new IrfError("invalid-file", "GTIs must be pairs of times: [[start, stop], ...]");
  return ends.flatMap((end, at): Interval[] => (at % 2 ? [[timeOf(ends[at - 1]), timeOf(end)]] : []));
}
