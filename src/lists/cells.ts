// Cells of a list that may stand in any of several columns, and in any unit.
import { IrfError, within } from "../base/errors.js";
import { rounded, sum } from "../base/numbers.js";
import { parseQuantity, unitFactor, unitNamed } from "../irf/units.js";
import { parseAngle } from "../sky/angles.js";
import { columnKey, columnOf, type TableColumn, type TableHead, type TableRow } from "../tables/table.js";
import type { KeywordSource } from "../time/clock.js";
import { parseDuration } from "../time/duration.js";
import type { Heading } from "./headings.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";

const WITH_UNIT = /^[+-]?[\d.]+ ?[a-df-z°%][a-z]*$/i;
const EMPTY = /^(|[+-]?nan|#?n\/a|na|null|none|--?-?|[–—~]|\[null,null\])$/i;

/** The table's columns with these names, in their order. */
export function columnsNamed(table: Pick<TableHead, "columns">, names: readonly string[]): TableColumn[] {
  return [...new Set(names.flatMap((name) => columnOf(table, name) ?? []))];
}

/** The columns of a quantity in `unit`: those with one of these names, and then those such as `cutoff_GeV`, which end in their unit. */
export function quantityColumns(
  table: Pick<TableHead, "columns">,
  names: readonly string[],
  unit: string,
): TableColumn[] {
  const keys = names.map(columnKey);
  const suffixed = table.columns.flatMap((column) => {
    const [, stem, last] = /^(.+)[\s_-]([a-z]+)$/i.exec(column.name.trim()) ?? [];
    // One that states another unit besides is left to be passed over.
    const fits =
      stem && keys.includes(columnKey(stem)) && unit && unitNamed(last, unit) && [last, ""].includes(column.unit);
    return fits ? { ...column, unit: last } : [];
  });
  return [...columnsNamed(table, names), ...suffixed];
}

/** For the columns of a list that no reader took. */
export function passedOver(names: readonly string[]): Warning[] {
  return names.length
    ? [warning("input-ignored", `these columns of the list were passed over: ${listed(names, 20)}`)]
    : [];
}

export function filledColumn(row: TableRow, columns: readonly TableColumn[]): TableColumn | undefined {
  return columns.find((column) => !EMPTY.test(row.text(column)));
}

export function filled(row: TableRow, headings: readonly Heading[]): Heading[] {
  return headings.filter(({ column }) => !EMPTY.test(row.text(column)));
}

/** A row's keywords: the table's, unless one of `keys` is a column that the row fills. */
function rowKeywords(
  table: Pick<TableHead, "columns" | "meta">,
  keys: readonly string[],
): (row: TableRow) => KeywordSource {
  const columns = new Map(keys.map((key) => [key, columnsNamed(table, [key])]));
  return (row) => (key) => {
    const column = filledColumn(row, columns.get(key) ?? []);
    return column ? row.text(column) : table.meta.get(key);
  };
}

/** What `read` makes of a row's keywords; it is asked only once where none of `keys` is a column. */
export function keywordReader<T>(
  table: Pick<TableHead, "columns" | "meta">,
  keys: readonly string[],
  read: (keywords: KeywordSource, warnings: string[]) => T,
): (row: TableRow, warnings: string[]) => T {
  const keywordsOf = rowKeywords(table, keys);
  const varies = columnsNamed(table, keys).length > 0;
  let known: { value: T; doubts: string[] } | undefined;
  return (row, warnings) => {
    if (varies || !known) {
      const doubts: string[] = [];
      known = { value: read(keywordsOf(row), doubts), doubts };
    }
    warnings.push(...known.doubts);
    return known.value;
  };
}

/** A cell's number; for one that is stored in two parts, their sum. */
export function wholeNumber(row: TableRow, column: TableColumn): number | undefined {
  return column.parts ? sum(column.parts.map((part) => row.number(part) ?? NaN)) : row.number(column);
}

/** The first of these columns that the row fills, in `unit`. A column without a unit is taken to be in it. */
export function quantityIn(
  row: TableRow,
  columns: readonly TableColumn[],
  unit: string,
  inHours = false,
): number | undefined {
  const column = filledColumn(row, columns);
  if (!column) return undefined;
  const text = row.text(column);
  const spelled =
    unit === "deg"
      ? parseAngle(text, inHours && !/^deg/i.test(column.unit))
      : unit === "s"
        ? parseDuration(text)
        : undefined;
  if (spelled !== undefined) return spelled;
  if (unit === "s" && /^\d+:\d\d$/.test(text))
    throw new IrfError(
      "invalid-file",
      `column ${column.name}: ${text} may be hours or minutes; write hours, minutes and seconds, as in 00:20:00`,
    );
  const value = WITH_UNIT.test(text) ? undefined : wholeNumber(row, column);
  return within(`column ${column.name}`, () => {
    if (value === undefined) return rounded(parseQuantity(text, unit));
    // An axis's unit is free text, which need not be one that can be converted.
    return !column.unit || column.unit === unit ? value + 0 : rounded(value * unitFactor(column.unit, unit));
  });
}

/** An angle in "deg" or a duration in "s", by all that its heading says. */
export function headedQuantity(
  row: TableRow,
  heading: Heading,
  unit: "deg" | "s",
  inHours = false,
): number | undefined {
  const { column, label, units, unknown, layout = "" } = heading;
  if (!heading.named.size && !column.unit && !/[([]/.test(label)) return quantityIn(row, [column], unit, inHours);
  const refuse = (cause: string): never => {
    throw new IrfError("invalid-file", `column ${label}: ${cause}`);
  };
  // On the sky, "h" is an hour angle and "d" a degree.
  const stated = new Set(
    units.map((own) => (unit === "s" ? own : own === "d" ? "deg" : own === "h" && inHours ? "hourangle" : own)),
  );
  if (stated.size > 1 && !unknown) refuse("it has two units");
  if (unknown) within(`column ${column.name}`, () => unitFactor(unknown, unit));
  const [stray] = [...heading.zones, ...heading.scales];
  if (stray && unit === "deg") refuse(`${stray} is no unit or frame`);
  const text = row.text(column);
  if (unit === "s" && /^\d+:\d\d$/.test(text) && /^(h+:m+|m+:s+)$/.test(layout))
    return (
      parseDuration(layout.startsWith("h") ? `${text}:00` : `0:${text.padStart(5, "0")}`) ??
      refuse(`${text} is no ${layout}`)
    );
  const own = unknown || [...stated].at(0);
  if (!own && /^(h|dms|dd)/.test(layout) && /^[+-]?[\d.,]+$/.test(text)) refuse(`${text} is not written as ${layout}`);
  return quantityIn(row, [{ ...column, unit: own ?? "" }], unit, inHours && !layout.startsWith("d"));
}
