// The times of an observation list: its columns, its clock and its zone.
import { IrfError, unlessRefused } from "../base/errors.js";
import { warning } from "../base/warnings.js";
import type { WholeTable } from "../tables/read.js";
import type { TableRow } from "../tables/table.js";
import { evidentOrder, type DateOrder } from "../time/calendar.js";
import { CLOCK_KEYS, clockOf, keywordText, type Clock } from "../time/clock.js";
import { goodTime, type Interval } from "../time/gti.js";
import { toMilliseconds } from "../time/scales.js";
import { namesZone } from "../time/zones.js";
import { byRole, type Heading } from "./headings.js";
import { fileClock, includesTimeZero, TIME_ZERO_WARNING } from "../runs/keywords.js";
import { columnsNamed, filled, headedQuantity, keywordReader, quantityIn } from "./cells.js";
import type { Observation } from "../runs/observation.js";
import { RowTimes, TIME_ROLES, type Columns } from "./row-times.js";
import { numberIn } from "./time-cells.js";

const ZONE_KEYS = ["TIMEZONE", "TIME_ZONE", "TIME-ZONE", "TZ", "UTC_OFFSET", "UTCOFFSET"];
/** Relative. Indexes round DEADC to two digits. */
const SAME_LIVETIME = 0.02;

export interface TimeOptions {
  /** MJDREFI, MJDREFF and TIMESYS, in place of the table's own. */
  keywords?: Record<string, string | number | undefined>;
  dateOrder?: DateOrder;
}

/** The order of day and month, if the list's unambiguous dates agree on one. */
function orderOf({ rows }: WholeTable, headings: Heading[]): DateOrder | undefined {
  // A malformed row is reported when its turn comes.
  const found = new Set(
    rows.flatMap((row) => headings.map(({ column }) => unlessRefused(() => evidentOrder(row.text(column))))),
  );
  found.delete(undefined);
  return found.size === 1 ? [...found][0] : undefined;
}

/** In a column of zones, "1" and "-7" are hours. */
function zoneText(text: string): string | undefined {
  const hours = /^[+-]?\d\d?([.,]\d+)?$/.test(text) ? Number(text.replace(",", ".")) : undefined;
  if (hours === undefined) return text || undefined;
  const minutes = String(Math.round(60 * (Math.abs(hours) % 1))).padStart(2, "0");
  return `${hours < 0 ? "-" : "+"}${Math.floor(Math.abs(hours))}:${minutes}`;
}

export interface TimeReader {
  /** The columns that it reads. */
  headings: Heading[];
  /** Times that cannot be read are refused, unless the run can do without them. */
  read(
    row: TableRow,
    warnings: string[],
    optional: boolean,
  ): Pick<Observation, "gtis" | "timeFault" | "livetime" | "ontime">;
}

export function timeReader(
  table: WholeTable,
  headings: Heading[],
  { keywords = {}, dateOrder }: TimeOptions,
): TimeReader {
  const columns = byRole(headings, TIME_ROLES);
  // Without their qualifiers, "MJD-OBS" and "UTC offset" are other things.
  columns.mjdObs = columns.mjdObs.filter(({ named }) => named.has("clock"));
  columns.offset = columns.offset.filter(({ zones }) => zones.length);
  const order = dateOrder ?? orderOf(table, [columns.start, columns.stop, columns.moment, columns.date].flat());
  const hasZero = table.meta.get("TIMEZERO") !== undefined && columns.start.length > 0;
  const starts = hasZero
    ? table.rows.map((row) => unlessRefused(() => numberIn(row, columns.start[0])) ?? Infinity)
    : [];
  const earliest = starts.reduce((least, start) => Math.min(least, start), Infinity);
  const listZone = ZONE_KEYS.map((key) => table.meta.text(key)).find(Boolean);

  const readClock = keywordReader(table, CLOCK_KEYS, (own, warnings) => {
    const asked = keywords.MJDREFI !== undefined;
    const all = (key: string): unknown =>
      keywords[key] ?? (asked && /^(M?JDREF|JDREF[IF]|DATEREF)$/.test(key) ? undefined : own(key));
    const withoutZero = (key: string): unknown => (key === "TIMEZERO" ? undefined : all(key));
    const clock = asked ? clockOf(all) : fileClock(all, warnings);
    return { clock, own, absolute: keywordText(own, "TIMEZERO") ? fileClock(withoutZero, []) : undefined };
  });
  const clockIn = (row: TableRow, has: Columns, warnings: string[]): Clock => {
    const { clock, own, absolute } = readClock(row, warnings);
    const first = absolute && !hasZero && has.start.length ? numberIn(row, has.start[0]) : earliest;
    const isAbsolute = absolute && includesTimeZero(own, first ?? Infinity);
    if (isAbsolute) warnings.push(TIME_ZERO_WARNING);
    // A plain "Zone" may as well be a part of the sky.
    const named = has.anyZone.filter(({ column }) => namesZone(row.text(column)));
    const [zone] = [...has.zone, ...has.offset, ...named];
    return {
      ...(isAbsolute ? absolute : clock),
      zone: zoneText(zone ? row.text(zone.column) : (listZone ?? "")),
      dateOrder: order,
    };
  };

  const isIndex = table.format === "fits" && columns.start.at(0)?.stem === "TSTART";
  const deadc = columnsNamed(table, ["DEADC"]);
  /** The live time, from `stated` or else from DEADC, which is the share of the good time that is live. */
  const lengthsIn = (
    row: TableRow,
    has: Columns,
    gtis: Interval[] | undefined,
    warnings: string[],
    stated?: number,
  ) => {
    const secondsIn = (headings: Heading[]): number | undefined =>
      headings.length ? unlessRefused(() => headedQuantity(row, headings[0], "s")) : undefined;
    const ontime = secondsIn(has.ontime) ?? (gtis ? goodTime(gtis) : secondsIn([...has.duration, ...has.exposure]));
    const share = unlessRefused(() => quantityIn(row, deadc, "")) ?? 0;
    if (share > 1)
      warnings.push(
        warning("input-ignored", `DEADC is ${share}, but a share is at most 1, so it was not used; write 0.93 or 93%`),
      );
    const live = ontime && share > 0 && share <= 1 ? toMilliseconds(share * ontime) : undefined;
    if (stated !== undefined && live !== undefined && Math.abs(stated - live) > SAME_LIVETIME * live)
      warnings.push(
        warning(
          "input-implausible",
          `DEADC gives a live time of ${live} s, but LIVETIME is ${stated} s, which was used`,
        ),
      );
    if (!gtis && stated && ontime && stated > (1 + SAME_LIVETIME) * ontime)
      warnings.push(warning("input-implausible", `LIVETIME is ${stated} s, but the run lasted ${ontime} s`));
    return { livetime: stated ?? live, ...(!gtis && ontime !== undefined && ontime > 0 && { ontime }) };
  };

  const present = (Object.keys(columns) as (keyof Columns)[]).filter((name) => columns[name].length);
  return {
    headings: Object.values(columns).flat(),
    read(row, warnings, optional) {
      const has = { ...columns };
      for (const name of present) has[name] = filled(row, columns[name]);
      const livetime = has.livetime.length ? headedQuantity(row, has.livetime[0], "s") : undefined;
      if (livetime !== undefined && livetime < 0)
        throw new IrfError("invalid-file", `LIVETIME is negative: ${livetime}`);
      try {
        const gtis = new RowTimes(row, has, clockIn(row, has, warnings), warnings, isIndex).gtis();
        return { gtis, ...lengthsIn(row, has, gtis, warnings, livetime) };
      } catch (error) {
        if (!(error instanceof IrfError && (optional || error.details.incomplete))) throw error;
        return { timeFault: error.message, ...lengthsIn(row, has, undefined, warnings, livetime) };
      }
    },
  };
}
