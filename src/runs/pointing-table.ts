// The track that a DL3 file's POINTING table records.
import { IrfError } from "../base/errors.js";
import { clamp, extent, indices, intervalOf } from "../base/numbers.js";
import { findColumn, readNumbers, type Table } from "../fits/table.js";
import type { Site } from "../sky/site.js";
import { unitFactor } from "../irf/units.js";
import { toIcrs, type Frame } from "../sky/frames.js";
import { fromVector, separation, toHorizontal, toVector } from "../sky/horizon.js";
import { parseTime, type Clock } from "../time/clock.js";
import type { Interval } from "../time/gti.js";
import type { Instant } from "../time/scales.js";
import type { Track } from "./track.js";

/** In s. Between rows this close, a straight line on the sky is the track to 0.01 deg. */
const DENSE = 300;
/** In degrees: rows this close together are one direction. */
const STILL = 0.05;
/** The share of a run at either end that dense rows may leave out. */
const MARGIN = 0.05;
/** Of a GTI or POINTING table. */
const MAX_ROWS = 200_000;

/** A scalar column in `unit`; a column without a unit is taken to be in it. */
export function numbersIn(table: Table, name: string, unit: string): Float64Array | undefined {
  const column = findColumn(table, name);
  if (!column) return undefined;
  if (column.repeat !== 1 || column.descriptor)
    throw new IrfError("invalid-file", `column ${name} must hold one number a row`);
  const factor = unitFactor(column.unit || unit, unit);
  return readNumbers(table, column).map((value) => value * factor);
}

/** The least value of a column of times, as it is written. */
export function firstTime(table: Table, name: string): number {
  const column = findColumn(table, name);
  return column && table.rows <= MAX_ROWS && column.repeat === 1 ? extent(readNumbers(table, column))[0] : NaN;
}

/** A column of elapsed times; NaN stays NaN. */
export function timesIn(table: Table, name: string, clock: Clock): Instant[] {
  if (table.rows > MAX_ROWS)
    throw new IrfError("too-large", `the table has ${table.rows} rows; the limit is ${MAX_ROWS}`);
  const values = numbersIn(table, name, findColumn(table, name)?.unit ? "s" : "");
  if (!values) throw new IrfError("invalid-file", `the column ${name} is missing`);
  const unit = findColumn(table, name)?.unit ? 1 : clock.unit;
  return Array.from(values, (value) => (Number.isNaN(value) ? NaN : parseTime(value, { ...clock, unit })));
}

interface Path {
  /** Between the rows as unit vectors, so that a longitude may pass through 0. */
  at(time: Instant): [longitude: number, latitude: number];
  /** Of the rows. */
  times: Instant[];
  /** The rows reach from the run's start to its stop, or so nearly that the rest follows. */
  covers: boolean;
  /** No wait for the next row is longer than `DENSE`. */
  dense: boolean;
  /** All rows have one direction. */
  still: boolean;
}

function pathOf(table: Table, all: Instant[], names: [string, string], [start, stop]: Interval): Path | undefined {
  const [longitudes, latitudes] = names.map((name) => numbersIn(table, name, "deg"));
  if (!longitudes || !latitudes) return undefined;
  const rows = indices(table.rows)
    .filter((row) => Number.isFinite(all[row] + longitudes[row] + latitudes[row]))
    .sort((a, b) => all[a] - all[b]);
  const times = rows.map((row) => all[row]);
  if (!rows.length || times[0] > stop + DENSE || times[times.length - 1] < start - DENSE) return undefined;
  const steps = times.map((time, k) => (k && time > start && times[k - 1] < stop ? time - times[k - 1] : 0));
  const widest = extent(steps)[1];
  const reach = Math.min(DENSE, Math.max(widest, MARGIN * (stop - start)));
  const direction = (row: number): [number, number] => [longitudes[row], latitudes[row]];
  return {
    times,
    covers: widest > 0 && times[0] <= start + reach && times[times.length - 1] >= stop - reach,
    dense: widest <= DENSE,
    still: rows.every((row) => separation(direction(row), direction(rows[0])) < STILL),
    at(time) {
      const first = intervalOf(times, time);
      const second = Math.min(first + 1, rows.length - 1);
      // Beyond the ends the motion goes on for one step.
      const share =
        second > first && times[second] > times[first]
          ? clamp((time - times[first]) / (times[second] - times[first]), -1, 2)
          : 0;
      const [from, to] = [rows[first], rows[second]].map((row) => toVector(...direction(row)));
      return fromVector(from.map((value, axis) => value + share * (to[axis] - value)));
    },
  };
}

/** One way to read the table. */
export interface Recorded extends Omit<Path, "at"> {
  track: Track;
}

/** The tracks of ALT_PNT and AZ_PNT, and of RA_PNT and DEC_PNT, where the table has rows of them near the run. */
export function recordedTracks(
  table: Table,
  times: Instant[],
  span: Interval,
  site: Site | undefined,
  frame: Frame,
): { local?: Recorded; celestial?: Recorded } {
  const local = pathOf(table, times, ["AZ_PNT", "ALT_PNT"], span);
  const celestial = pathOf(table, times, ["RA_PNT", "DEC_PNT"], span);
  return {
    local: local && {
      ...local,
      track(time) {
        const [azimuth, altitude] = local.at(time);
        return { zenith: 90 - altitude, azimuth };
      },
    },
    celestial: celestial &&
      site && { ...celestial, track: (time) => toHorizontal(toIcrs(...celestial.at(time), frame), site, time) },
  };
}
