// The values that runs are binned by: the columns of their list, or the conditions that follow from it.
import { IrfError } from "../base/errors.js";
import { parseDecimal } from "../base/numbers.js";
import { listed } from "../base/text.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import type { Point } from "../irf/gadf/position.js";
import { isUnitOf } from "../irf/units.js";
import { columnKey, columnOf, type TableColumn, type TableHead, type TableRow } from "../tables/table.js";
import { filledColumn, quantityIn } from "../lists/cells.js";
import { faultOf } from "../runs/observation.js";
import type { Label, Split } from "./cells.js";

const LONGITUDE = /^(AZ|AZIMUTH|RA|GLON)(_|$)/;
const RIGHT_ASCENSION = /^RA(_|$)/;

/** "04" and "4.0" are the number 4. Text that differs only in blanks or Unicode form is one label. */
export function toLabel(text: string): Label {
  return (
    parseDecimal(text) ??
    text
      .normalize()
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim()
  );
}

/** The shortest decimal that a float32 stands for: 0.9, not 0.89999998. */
function asTyped(value: number): number {
  const candidates = [6, 7, 8].map((digits) => Number(value.toPrecision(digits)));
  return Number.isInteger(value) ? value : (candidates.find((short) => Math.fround(short) === value) ?? value);
}

/** Angles come in degrees, anything else in its column's own unit. */
function cellValue(row: TableRow, column: TableColumn, mustBeNumber: boolean): Label | undefined {
  if (!filledColumn(row, [column])) return undefined;
  const key = columnKey(column.name);
  const isAngle = LONGITUDE.test(key) || (column.unit !== "" && isUnitOf(column.unit, "deg"));
  try {
    const value = isAngle ? quantityIn(row, [column], "deg", RIGHT_ASCENSION.test(key)) : row.number(column);
    return value !== undefined && column.float32 ? asTyped(value) : value;
  } catch (error) {
    // Text is a label, but a number that could be read in two ways is not.
    const isText = !/^[+-]?[\d.,]+$/.test(row.text(column));
    if (error instanceof IrfError && isText && !mustBeNumber) return toLabel(row.text(column));
    throw error;
  }
}

export interface SplitReader {
  /** With the period of its column. */
  split: Split;
  /** `conditions` are the run's zenith, azimuth and grid axes. Refuses a cell that cannot be read. */
  read(row: TableRow, conditions: Point): Label | undefined;
  /** What stands in for an empty cell. */
  fallback(conditions: Point): Label | undefined;
}

/** A split names a column in any letter case, or else `zenith`, `azimuth` or one of `axes`. */
export function splitReader(
  table: Pick<TableHead, "columns">,
  split: Split,
  axes: readonly GridAxis[] = [],
): SplitReader {
  const key = columnKey(split.column);
  const column = columnOf(table, split.column);
  const conditions = [...new Set(["zenith", "azimuth", ...axes.map(({ name }) => name)])];
  const condition = conditions.find((name) => columnKey(name) === key);
  if (!column && !condition) {
    const names = listed([...new Set([...table.columns.map(({ name }) => name), ...conditions])], 60);
    throw new IrfError(
      "invalid-parameter",
      `there is no column ${split.column.slice(0, 80)}; the columns are ${names}`,
    );
  }
  const period = axes.find(({ name }) => name === condition)?.period ?? (LONGITUDE.test(key) ? 360 : undefined);
  const fallback = (known: Point): Label | undefined => (condition === undefined ? undefined : known[condition]);
  return {
    fallback,
    split: "edges" in split ? { period, ...split } : split,
    read: (row, known) => (column && cellValue(row, column, "edges" in split)) ?? fallback(known),
  };
}

/** A row's cell for each split, or why one of them cannot be read. */
export type SplitCells = (Label | undefined)[] | string;

export function cellsReader(
  table: Pick<TableHead, "columns">,
  splits: readonly Split[],
): (row: TableRow) => SplitCells {
  const columns = splits.map((split) => columnOf(table, split.column));
  return (row) => {
    try {
      return columns.map((column, k) => column && cellValue(row, column, "edges" in splits[k]));
    } catch (error) {
      return faultOf(error).message;
    }
  };
}
