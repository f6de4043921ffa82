// The times of an observation list's rows.
import { IrfError, within } from "../base/errors.js";
import { unitFactor } from "../irf/units.js";
import type { WholeTable } from "../tables/read.js";
import type { TableColumn, TableRow } from "../tables/table.js";
import { columnsNamed, filledColumn, quantityIn } from "./list-cells.js";
import { faultOf, type Observation } from "./observation.js";
import { evidentOrder, type DateOrder } from "../time/calendar.js";
import { clockOf, parseTime, type Clock } from "../time/clock.js";
import { mergeGtis, parseInterval, type Interval } from "../time/gti.js";
import { DAY, fromReading, type Instant } from "../time/scales.js";

/** Of several that a row fills, the first is taken. */
const NAMES = {
  start: ["TSTART", "START", "T_START", "START_TIME", "MJD_START", "MJD_BEG", "DATE_BEG"],
  stop: ["TSTOP", "STOP", "T_STOP", "STOP_TIME", "END", "END_TIME", "MJD_STOP", "MJD_END"],
  moment: ["TIME", "MJD"],
  date: ["DATE_OBS", "DATE"],
  timeOfDay: ["TIME_OBS"],
  endDate: ["DATE_END"],
  endTimeOfDay: ["TIME_END"],
  gti: ["GTI", "GTIS"],
  duration: ["ONTIME", "DURATION"],
  livetime: ["LIVETIME"],
};
const CLOCK_KEYS = ["MJDREFI", "MJDREFF", "MJDREF", "TIMESYS", "TIMEUNIT"];
export const TIME_COLUMNS = [...Object.values(NAMES).flat(), ...CLOCK_KEYS];

/** As MJDs these are the years 1968 to 1995; as a spreadsheet's day numbers, 2009 to 2036. */
const TWO_FACED_DAYS = [40_000, 50_000];
const NUMERIC = /^[+\-−']?\d[\d\s'’]*([.,]\d+)*(e[+-]?\d+)?$/i;
const DOTTED_DATE = /^\d{1,4}\.\d\d?\.\d{1,4}$/;
const TIME_OF_DAY = /^\d\d?:\d\d/;

export interface TimeOptions {
  /** MJDREFI, MJDREFF and TIMESYS, in place of the table's own. */
  keywords?: Record<string, string | number | undefined>;
  dateOrder?: DateOrder;
}

function numericTime(value: number, column: TableColumn, clock: Clock): Instant {
  const format =
    column.time?.format ?? /\bm?jd\b/.exec(`${column.name} ${column.unit}`.toLowerCase().replaceAll("_", " "))?.[0];
  if (format === "mjd" || format === "jd") return parseTime(`${format} ${value}`, clock);
  if (format === "unix") return parseTime(0, { epoch: fromReading(value, "utc") });
  if (format) throw new IrfError("invalid-file", `the time format "${format}" is not read; use isot, mjd, jd or unix`);
  const unit = column.unit && !/^(utc?|tt|tai|met)$/i.test(column.unit) ? unitFactor(column.unit, "s") : undefined;
  if (clock.epoch !== undefined) return parseTime(value, { ...clock, unit: unit ?? clock.unit });
  if (unit === 1 || value > 1e5 || value < TWO_FACED_DAYS[0])
    // As when a FITS index is saved as CSV, which drops its header.
    throw new IrfError("invalid-file", `${value} is no MJD, and elapsed time needs MJDREFI, MJDREFF and TIMESYS`, {
      incomplete: true,
    });
  if (value < TWO_FACED_DAYS[1])
    throw new IrfError(
      "invalid-file",
      `${value} may be an MJD or a spreadsheet's day number; write ISO 8601, or put [MJD] after the column's name`,
    );
  return parseTime(value, clock);
}

/** `date` is for a cell that holds only the time of day. */
function timeIn(row: TableRow, column: TableColumn, rowClock: Clock, date: string): Instant {
  const text = row.text(column);
  const number = NUMERIC.test(text) && !DOTTED_DATE.test(text) ? row.number(column) : undefined;
  return within(`column ${column.name}`, () => {
    const system = column.time?.scale ?? /^(utc|tt|tai)$/i.exec(column.unit)?.[0];
    const clock = system ? { ...rowClock, scale: clockOf((key) => key === "TIMESYS" && system).scale } : rowClock;
    if (number !== undefined) return numericTime(number, column, clock);
    return parseTime(TIME_OF_DAY.test(text) ? `${date} ${text}` : text, clock);
  });
}

/** [[start, stop], ...], [{start, stop}, ...], a FITS vector of pairs, or text such as "t0/t1, t2/t3". */
function gtisIn(cell: unknown, clock: Clock): Interval[] {
  if (typeof cell === "string" && !cell.startsWith("["))
    return cell.split(/\s*[,;]\s*/).map((text) => parseInterval(text, clock));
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
  return ends.flatMap((end, at): Interval[] =>
    at % 2 ? [[parseTime(ends[at - 1], clock), parseTime(end, clock)]] : [],
  );
}

/** The order of day and month, if the list's unambiguous dates agree on one. */
function orderOf({ rows }: WholeTable, columns: TableColumn[]): DateOrder | undefined {
  const found = new Set<DateOrder | undefined>();
  for (const row of rows) {
    try {
      for (const column of columns) found.add(evidentOrder(row.text(column)));
    } catch (error) {
      // A malformed row is reported when its turn comes.
      faultOf(error);
    }
  }
  found.delete(undefined);
  return found.size === 1 ? [...found][0] : undefined;
}

export function timeReader(
  table: WholeTable,
  { keywords = {}, dateOrder }: TimeOptions,
): (row: TableRow) => Pick<Observation, "gtis" | "timeFault" | "livetime"> {
  const columns = Object.fromEntries(
    Object.entries(NAMES).map(([role, names]) => [role, columnsNamed(table, names)]),
  ) as Record<keyof typeof NAMES, TableColumn[]>;
  const clockColumns = new Map(CLOCK_KEYS.map((key) => [key, columnsNamed(table, [key])]));
  const order = dateOrder ?? orderOf(table, [columns.start, columns.stop, columns.moment, columns.date].flat());

  const read = (row: TableRow, livetime: number | undefined): Interval[] | undefined => {
    const text = (candidates: TableColumn[] = []): string => candidates.map((one) => row.text(one)).find(Boolean) ?? "";
    const clock = clockOf((key) => keywords[key] ?? (text(clockColumns.get(key)) || table.meta.get(key)));
    clock.dateOrder = order;
    const gti = filledColumn(row, columns.gti);
    if (gti) return within(`column ${gti.name}`, () => gtisIn(row.cell(gti), clock));

    const first = filledColumn(row, [...columns.start, ...columns.moment, ...columns.timeOfDay, ...columns.date]);
    const last = filledColumn(row, [...columns.stop, ...columns.endTimeOfDay, ...columns.endDate]);
    if (!first && last) throw new IrfError("invalid-file", `${last.name} has no start; give TSTART`);
    if (!first) return undefined;
    // A date alone says which night it was, not when.
    if (columns.date.includes(first) && !/\d[:T]\d/i.test(row.text(first))) return undefined;
    const start = timeIn(row, first, clock, text(columns.date));
    if (last) {
      const stop = timeIn(row, last, clock, text([...columns.endDate, ...columns.date]));
      const overMidnight = stop < start && TIME_OF_DAY.test(row.text(last)) && !text(columns.endDate);
      return [[start, overMidnight ? stop + DAY : stop]];
    }
    if (columns.moment.includes(first) && !text(columns.duration)) return [[start, start]];
    const duration = quantityIn(row, columns.duration, "s") ?? livetime;
    if (duration === undefined)
      throw new IrfError("invalid-file", `${first.name} has no end; give TSTOP or ONTIME`, { incomplete: true });
    return [[start, parseTime(duration, { epoch: start })]];
  };

  return (row) => {
    const livetime = quantityIn(row, columns.livetime, "s");
    if (livetime !== undefined && livetime < 0) throw new IrfError("invalid-file", `LIVETIME is negative: ${livetime}`);
    try {
      const gtis = read(row, livetime);
      return { gtis: gtis && mergeGtis(gtis), livetime };
    } catch (error) {
      if (error instanceof IrfError && error.details.incomplete) return { timeFault: error.message, livetime };
      throw error;
    }
  };
}
