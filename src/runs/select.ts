// Choose among a data store's runs.
import { IrfError } from "../base/errors.js";
import { wrap } from "../base/numbers.js";
import { listed } from "../base/text.js";
import type { WholeTable } from "../tables/read.js";
import { columnOf, type TableRow } from "../tables/table.js";
import type { Observation } from "./observation.js";
import { separation, type Target } from "../sky/horizon.js";
import { spanOf } from "../time/gti.js";
import type { Instant } from "../time/scales.js";

/** Both ends count, in the column's own unit. */
export interface ColumnRange {
  column: string;
  min?: number;
  max?: number;
}

/** A run must meet all that are given. */
export interface RunCriteria {
  obsIds?: readonly number[];
  /** The pointing lies within `radius` degrees of the target. */
  cone?: Target & { radius: number };
  /** The run overlaps this time. */
  start?: Instant;
  stop?: Instant;
  ranges?: readonly ColumnRange[];
}

/** A range of these may pass through 0, as 350 to 10 does. */
const LONGITUDES = /^(AZ|RA|GLON)_/i;

export function rangeTest(
  table: WholeTable,
  { column: name, min = -Infinity, max = Infinity }: ColumnRange,
): (row: TableRow) => boolean {
  const column = columnOf(table, name);
  if (!column)
    throw new IrfError(
      "invalid-parameter",
      `there is no column ${name.slice(0, 80)}; the columns are ${listed(
        table.columns.map((one) => one.name),
        60,
      )}`,
    );
  const wraps = min > max;
  if (wraps && !LONGITUDES.test(column.name))
    throw new IrfError("invalid-parameter", `the range of ${column.name} ends at ${max}, below its start ${min}`);
  return (row) => {
    const cell = row.cell(column);
    if (typeof cell === "string" && table.format === "fits")
      throw new IrfError("invalid-parameter", `the column ${column.name} holds text, so it has no range`);
    const value = row.number(column);
    if (value === undefined) return false;
    // A float32 column's 0.9 is 0.89999998.
    const atEnd =
      !Number.isInteger(value) && Math.fround(value) === value && [min, max].some((end) => Math.fround(end) === value);
    return atEnd || (wraps ? wrap(value, 360) >= min || wrap(value, 360) <= max : value >= min && value <= max);
  };
}

export function inCone({ target }: Observation, { ra, dec, radius }: Required<RunCriteria>["cone"]): boolean {
  return target !== undefined && separation([target.ra, target.dec], [ra, dec]) <= radius;
}

export function overlaps({ gtis }: Observation, { start = -Infinity, stop = Infinity }: RunCriteria): boolean {
  return gtis !== undefined && spanOf(gtis)[1] >= start && spanOf(gtis)[0] <= stop;
}
