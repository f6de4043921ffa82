// The track that a DL3 file's POINTING table records.
import { IrfError } from "../base/errors.js";
import { clamp, indices, intervalOf } from "../base/numbers.js";
import { findColumn, readNumbers, type Table } from "../fits/table.js";
import type { Site } from "../sky/site.js";
import { unitFactor } from "../irf/units.js";
import { fromVector, toHorizontal, toVector } from "../sky/horizon.js";
import { parseTime, type Clock } from "../time/clock.js";
import type { Interval } from "../time/gti.js";
import type { Instant } from "../time/scales.js";
import type { Track } from "./track.js";

/** In s. Between rows this close, a straight line on the sky is the track to 0.01 deg. */
const DENSE = 300;
/** Of a GTI or POINTING table. */
const MAX_ROWS = 200_000;

/** A scalar column in `unit`; a column without a unit is taken to be in it. */
function numbersIn(table: Table, name: string, unit: string): Float64Array | undefined {
  const column = findColumn(table, name);
  if (!column) return undefined;
  if (column.repeat !== 1 || column.descriptor)
    throw new IrfError("invalid-file", `column ${name} must hold one number a row`);
  const factor = unitFactor(column.unit || unit, unit);
  return readNumbers(table, column).map((value) => value * factor);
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
  /** In s: the longest wait for the next row. */
  widestStep: number;
}

function pathOf(table: Table, times: Instant[], names: [string, string], [start, stop]: Interval): Path | undefined {
  const [longitudes, latitudes] = names.map((name) => numbersIn(table, name, "deg"));
  if (!longitudes || !latitudes) return undefined;
  const rows = indices(table.rows)
    .filter((row) => Number.isFinite(times[row] + longitudes[row] + latitudes[row]))
    .sort((a, b) => times[a] - times[b]);
  const known = rows.map((row) => times[row]);
  if (!rows.length || known[0] > start + DENSE || known[known.length - 1] < stop - DENSE) return undefined;
  return {
    widestStep: known.reduce((widest, time, k) => Math.max(widest, time - (known[k - 1] ?? time)), 0),
    at(time) {
      const first = intervalOf(known, time);
      const second = Math.min(first + 1, rows.length - 1);
      const share = clamp((time - known[first]) / (known[second] - known[first]) || 0, 0, 1);
      const [from, to] = [rows[first], rows[second]].map((row) => toVector(longitudes[row], latitudes[row]));
      return fromVector(from.map((value, axis) => value + share * (to[axis] - value)));
    },
  };
}

/** From ALT_PNT and AZ_PNT, or, where the rows are sparse, from RA_PNT and DEC_PNT. Undefined if they do not cover `span`. */
export function recordedTrack(table: Table, clock: Clock, span: Interval, site: Site | undefined): Track | undefined {
  const times = timesIn(table, "TIME", clock);
  const local = pathOf(table, times, ["AZ_PNT", "ALT_PNT"], span);
  const celestial = site && pathOf(table, times, ["RA_PNT", "DEC_PNT"], span);
  if (celestial && (!local || local.widestStep > DENSE)) {
    return (time) => {
      const [ra, dec] = celestial.at(time);
      return toHorizontal({ ra, dec }, site, time);
    };
  }
  if (!local) return undefined;
  return (time) => {
    const [azimuth, altitude] = local.at(time);
    return { zenith: 90 - altitude, azimuth };
  };
}
