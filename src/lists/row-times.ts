// The good time of one row of a list. What the row states twice is compared.
import { IrfError, unlessRefused, within } from "../base/errors.js";
import { warning } from "../base/warnings.js";
import type { TableRow } from "../tables/table.js";
import { zoneIn } from "../time/calendar.js";
import { parseTime, SAME_TIME, type Clock } from "../time/clock.js";
import { formatInterval, goodTime, mergeGtis, spanOf, type Interval } from "../time/gti.js";
import { DAY, formatTime } from "../time/scales.js";
import { seasonWarning } from "../time/zones.js";
import { role, type Heading } from "./headings.js";
import { headedQuantity } from "./cells.js";
import { gtisIn, headingScale, headingZone, numberIn, TIME_OF_DAY, timeIn, type CellTime } from "./time-cells.js";

const TIME = ["clock", "layout", "hours", "duration"] as const;
const LENGTH = ["layout", "hours", "duration"] as const;
const RUN = "(OBS|OBSERVATION|RUN)?";
const edge = (words: string): string => `${RUN}(T|TIME|DATETIME)?(${words})(TIME|DATETIME)?${RUN}`;
const edgeDate = (words: string): string => `${RUN}(DATE(${words})|(${words})DATE)`;

export const TIME_ROLES = {
  start: role(TIME, "TSTART", "START", edge("START|BEGIN|BEG")),
  stop: role(TIME, "TSTOP", "STOP", "(?!TIMEEND)" + edge("STOP|END|FINISH")),
  moment: role(TIME, "TIME", "DATETIME|TIMESTAMP|OBSTIME"),
  mjdObs: role(["clock"], "OBS"),
  date: role(TIME, edgeDate("START|BEGIN|BEG"), "DATEOBS|OBSDATE", "DATE"),
  timeOfDay: role(TIME, "TIMEOBS"),
  endDate: role(TIME, edgeDate("STOP|END")),
  endTimeOfDay: role(TIME, "TIMEEND"),
  gti: role(TIME, "GTIS?"),
  ontime: role(LENGTH, "ONTIME"),
  duration: role(LENGTH, `${RUN}(DURATION|DUR)`, "TELAPSE|ELAPSED(TIME)?|(OBS|RUN)LENGTH"),
  exposure: role(LENGTH, "EXPOSURE(TIME)?|EXPTIME"),
  livetime: role(LENGTH, "LIVETIME"),
  zone: role([], "TIMEZONE|TZ|TZONE"),
  anyZone: role([], "ZONE"),
  offset: role(["clock", "hours"], "OFFSET"),
};
export type Columns = Record<keyof typeof TIME_ROLES, Heading[]>;
/** Good time below this share of a run means long gaps, or a wrong stop. */
const MOSTLY = 0.75;

function incomplete(message: string): IrfError {
  return new IrfError("invalid-file", message, { incomplete: true });
}

/** The times of one row. `has` are the columns that it fills. */
export class RowTimes {
  private readonly starts: Heading[];
  private readonly stops: Heading[];
  private readonly moments: Heading[];

  constructor(
    private readonly row: TableRow,
    private readonly has: Columns,
    private readonly clock: Clock,
    private readonly warnings: string[],
    /** In a GADF index, ONTIME leaves out gaps that the event files know. */
    private readonly isIndex: boolean,
  ) {
    // A date alone says which night it was, not when. A plain DATE may be that of the file.
    const timed = (dates: Heading[]): Heading[] =>
      dates.filter((one) => /\d[:T]\d/i.test(this.text(one)) || one.format || one.column.time);
    const dates = timed(has.date);
    this.starts = [...has.start, ...has.timeOfDay, ...dates.filter(({ stem }) => stem !== "DATE")];
    this.stops = [...has.stop, ...has.endTimeOfDay, ...timed(has.endDate)];
    this.moments = [...has.moment, ...has.mjdObs, ...dates.filter(({ stem }) => stem === "DATE")];
  }

  private text(heading: Heading | undefined): string {
    return heading ? this.row.text(heading.column) : "";
  }

  /** "End" beside "Start (CET)" is in CET too, and so is a time of day beside "Date (CET)". */
  private qualified(heading: Heading, date: Heading | undefined): Heading {
    const zoneOf = (one: Heading): string | undefined => headingZone(one) ?? zoneIn(this.text(one));
    const isSet = (one: Heading): boolean => Boolean(zoneOf(one) ?? headingScale(one));
    const own = { ...heading, dateOrder: heading.dateOrder ?? date?.dateOrder };
    if (isSet(heading) || numberIn(this.row, heading) !== undefined) return own;
    const [same, others] = this.stops.includes(heading) ? [this.stops, this.starts] : [this.starts, this.stops];
    const partner = same.length === 1 && others.every(isSet) ? others.at(0) : undefined;
    const model = [date, partner].find((one) => one && isSet(one) && numberIn(this.row, one) === undefined);
    const zone = model && zoneOf(model);
    return model ? { ...own, zones: zone ? [zone] : [], scales: model.scales } : own;
  }

  private read(given: Heading, after?: number): CellTime {
    const { row, has, warnings } = this;
    const isStop = this.stops.includes(given);
    const timeOfDay = TIME_OF_DAY.test(this.text(given));
    const date = timeOfDay ? [...(isStop ? has.endDate : []), ...has.date].at(0) : undefined;
    const heading = this.qualified(given, date);
    const day = this.text(date).replace(/[T ]00:00(:00(\.0*)?)?$/, "");
    const written = `${day} ${this.text(given)}`.trim();
    const inCell = zoneIn(written);
    // The list's zone is for times that name none.
    const clock = inCell && !headingZone(heading) ? { ...this.clock, zone: undefined } : this.clock;
    let found = timeIn(row, heading, clock, day);
    if (clock !== this.clock && this.clock.zone && !unlessRefused(() => timeIn(row, heading, this.clock, day)))
      warnings.push(
        warning("time-doubtful", `${given.label} was read in its own zone, not in the list's ${this.clock.zone}`),
      );
    if (after !== undefined && found.time < after && timeOfDay && !has.endDate.length) {
      // The next date, not 24 hours later: the clocks may change that night.
      const noon = parseTime(`${day} 12:00`, { dateOrder: heading.dateOrder ?? clock.dateOrder });
      found = timeIn(row, heading, clock, formatTime(noon + DAY).slice(0, 10));
    }
    const zone = inCell ?? headingZone(heading) ?? clock.zone;
    const doubt = zone && numberIn(row, heading) === undefined && seasonWarning(zone, found.time);
    if (doubt) warnings.push(doubt);
    return found;
  }

  /** The time that these columns agree on. One in an unclear zone, such as "local", needs another beside it. */
  private agreed(headings: Heading[], after?: number): number {
    const found: (CellTime & { label: string })[] = [];
    let unclear: IrfError | undefined;
    for (const heading of headings) {
      try {
        found.push({ ...this.read(heading, after), label: heading.label });
      } catch (error) {
        if (!(error instanceof IrfError)) throw error;
        if (error.details.unclearZone || error.details.incomplete) unclear ??= error;
        else if (found.length)
          this.warnings.push(
            warning("time-doubtful", `${found[0].label} could not be checked against ${error.message}`),
          );
        else throw error;
      }
    }
    const [first] = found;
    if (!first) throw unclear ?? incomplete("there are no times");
    const rival = found.find(
      ({ time, resolution }) => Math.abs(time - first.time) > SAME_TIME + resolution + first.resolution,
    );
    if (!rival) return (found.find(({ resolution }) => first.resolution > 60 && resolution <= 60) ?? first).time;
    throw incomplete(`${first.label} is ${formatTime(first.time)}, but ${rival.label} is ${formatTime(rival.time)}`);
  }

  private interval(lengths: Heading[]): Interval | undefined {
    const { starts, stops, moments, has } = this;
    const lasts = stops.length > 0 || lengths.length > 0;
    if (moments.length && !lasts && !has.start.length && moments[0].stem !== "DATE") {
      const time = this.agreed([...moments.filter(({ stem }) => stem !== "DATE"), ...starts]);
      return [time, time];
    }
    const first = starts.length ? starts : moments.slice(0, 1);
    if (!first.length && stops.length)
      throw new IrfError("invalid-file", `${stops[0].label} has no start; give TSTART`);
    if (!first.length) return undefined;
    const start = this.agreed(first);
    if (stops.length) return [start, this.agreed(stops, start)];
    if (!lengths.length) throw incomplete(`${first[0].label} has no end; give TSTOP or ONTIME`);
    return [start, parseTime(headedQuantity(this.row, lengths[0], "s") ?? 0, { epoch: start })];
  }

  /** Warns of what does not fit the times that were taken. */
  private compare(gtis: Interval[], lengths: Heading[]): void {
    const [start, stop] = spanOf(gtis);
    const doubt = (what: string): number =>
      this.warnings.push(
        warning("time-doubtful", `${what}, but the run was taken as ${formatInterval([start, stop])}`),
      );
    for (const heading of stop > start ? lengths : []) {
      const seconds = unlessRefused(() => headedQuantity(this.row, heading, "s")) ?? NaN;
      const share = this.has.duration.includes(heading)
        ? 1
        : this.has.ontime.includes(heading) && !this.isIndex
          ? MOSTLY
          : 0;
      if (seconds > stop - start + SAME_TIME || seconds < share * goodTime(gtis) - SAME_TIME)
        doubt(`${heading.label} is ${seconds} s`);
    }
    for (const heading of this.moments) {
      const { time = NaN, resolution = 0 } = unlessRefused(() => this.read(heading, start - DAY / 2)) ?? {};
      if (time < start - SAME_TIME - resolution || time > stop + SAME_TIME + resolution)
        doubt(`${heading.label} is ${formatTime(time)}`);
    }
    for (const heading of this.has.date.filter((one) => ![...this.starts, ...this.moments].includes(one))) {
      const clock = { dateOrder: heading.dateOrder ?? this.clock.dateOrder };
      const noon = unlessRefused(() => parseTime(`${this.text(heading)} 12:00`, clock)) ?? NaN;
      // It may be the evening's date, in any zone.
      if (Math.abs(noon - start) > 1.5 * DAY) doubt(`${heading.label} is ${this.text(heading)}`);
    }
  }

  gtis(): Interval[] | undefined {
    const { has, row } = this;
    const lengths = [...has.ontime, ...has.duration, ...has.exposure, ...has.livetime];
    const [column] = has.gti;
    const outer = column ? unlessRefused(() => this.interval(lengths)) : this.interval(lengths);
    const listed =
      column && within(`column ${column.column.name}`, () => gtisIn(row.cell(column.column), column, this.clock));
    const gtis = listed ? mergeGtis(listed) : outer && mergeGtis([outer]);
    if (!gtis) return undefined;
    const [start, stop] = spanOf(gtis);
    if (
      outer &&
      this.starts.length &&
      (start < outer[0] - SAME_TIME || (this.stops.length && stop > outer[1] + SAME_TIME))
    )
      this.warnings.push(
        warning(
          "time-doubtful",
          `the GTIs, which were used, reach beyond the run's start and stop ${formatInterval(outer)}`,
        ),
      );
    this.compare(gtis, listed ? has.ontime : lengths);
    return gtis;
  }
}
