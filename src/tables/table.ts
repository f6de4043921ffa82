// What every format's reader gives: named columns, keywords, and rows a chunk at a time.
import { IrfError, rethrowWithin } from "../base/errors.js";
import type { Header } from "../fits/header.js";
import { warning, type Warning } from "../base/warnings.js";

export interface TableColumn {
  /** As the file spells it, without its unit. */
  name: string;
  /** "" where the file states none. */
  unit: string;
  index: number;
  /** The values were stored in binary with single precision. */
  float32?: boolean;
  /** For an astropy or FITS time column: its format ("isot", "mjd", ...) and scale ("utc", ...), each "" if open, and TRPOSn. */
  time?: { format: string; scale: string; position?: string };
  /** For a part of an astropy SkyCoord: its frame ("fk5", ...), and its equinox as a year. */
  frame?: { system: string; equinox?: number };
  /** The name of the astropy object that this is a part of: "start" for "start.jd1". */
  owner?: string;
  /** On the first of the columns that hold one time together: all of them. */
  parts?: TableColumn[];
}

export interface TableHead {
  format: "fits" | "ecsv" | "csv" | "json" | "votable";
  columns: TableColumn[];
  /** FITS keywords, ECSV meta, "# KEY = value" above a CSV header, or the keys beside JSON rows. Keys in upper case. */
  meta: Header;
}

/** Consecutive rows; `row` counts from 0 within the chunk. */
export interface Chunk {
  length: number;
  /** How many cells it keeps as text. */
  cells?: number;
  /** As the user sees it, from 1: the line of a text file, the row of a FITS table, the item of a JSON array. */
  rowNumber(row: number): number;
  /** How many cells a row lacks at its end, which are then read as empty. */
  lacking?(row: number): number;
  /** Trimmed text, a number, an array, or undefined where empty. Refuses if the whole row is malformed. */
  cell(column: TableColumn, row: number): unknown;
  /** The number that a cell's text spells, by this file's conventions. Refuses what is none, or is ambiguous. */
  parseNumber(text: string, column: TableColumn): number;
  /** The whole column at once, where the format has a faster way than cell by cell. */
  numbers?(column: TableColumn): Float64Array | undefined;
}

export interface TableStream extends TableHead {
  /** Can be read once. */
  chunks: AsyncIterable<Chunk> | Iterable<Chunk>;
}

export interface TableOptions {
  /** Names of columns that the caller knows. They tell a CSV header from a title, and pick the table of a FITS file. */
  expect: readonly string[];
  /** Tells further known names, where they are too many to list. */
  recognises?: (name: string) => boolean;
  /** The EXTNAME of the FITS table to read. */
  hdu?: string;
  /** Past these a table is refused as too large, where all of it is kept. Cells count only in text. */
  maxRows?: number;
  maxCells?: number;
}

export function tooManyRows(limit: number): IrfError {
  return new IrfError("too-large", `the table has more than the limit of ${limit} rows`);
}

export function tooManyCells(limit: number): IrfError {
  return new IrfError("too-large", `the table has more than the limit of ${limit} cells; leave out some columns`);
}

export function invalid(message: string): IrfError {
  return new IrfError("invalid-file", message);
}

/** "Obs ID", "obs-id" and "OBS_ID" are one name. */
export function columnKey(name: string): string {
  return name
    .trim()
    .toUpperCase()
    .replace(/[\s_-]+/g, "_");
}

/** Whether the caller knows a column of this name. */
export function knownNames({ expect, recognises }: TableOptions): (name: string) => boolean {
  const expected = new Set(expect.map(columnKey));
  return (name) => expected.has(columnKey(name)) || Boolean(recognises?.(name));
}

/** Split "zenith [deg]" or "zenith (deg)". */
export function parseHeading(heading: string): { name: string; unit: string } {
  const text = heading.trim().replace(/[（）［］]/g, (wide) => wide.normalize("NFKC"));
  const open = text.endsWith("]") ? text.indexOf("[") : text.endsWith(")") ? text.indexOf("(") : -1;
  return open > 0
    ? { name: text.slice(0, open).trim(), unit: text.slice(open + 1, -1).trim() }
    : { name: text, unit: "" };
}

/** The column with the first of these names that the table has, in any letter case. */
export function columnOf(table: Pick<TableHead, "columns">, ...names: string[]): TableColumn | undefined {
  for (const name of names) {
    const found = table.columns.filter((column) => columnKey(column.name) === columnKey(name));
    if (found.length > 1) throw invalid(`${found.length} columns are named ${name}; keep one`);
    if (found.length) return found[0];
  }
  return undefined;
}

function kindOf(cell: unknown): string {
  return Array.isArray(cell) ? "a list" : typeof cell === "boolean" ? String(cell) : "an object";
}

function numberAt(chunk: Chunk, column: TableColumn, row: number): number {
  const cell = chunk.cell(column, row);
  if (typeof cell === "string") return chunk.parseNumber(cell, column);
  if (typeof cell === "number" || cell === undefined) return cell ?? NaN;
  throw invalid(`column ${column.name}: ${kindOf(cell)} is not a number`);
}

/** A column of a chunk, in the column's own unit, with NaN for empty cells. Refuses at the first bad row, naming it. */
export function columnNumbers(chunk: Chunk, column: TableColumn): Float64Array {
  const whole = chunk.numbers?.(column);
  if (whole) return whole;
  const values = new Float64Array(chunk.length);
  let row = 0;
  try {
    for (; row < chunk.length; row++) values[row] = numberAt(chunk, column, row);
  } catch (error) {
    rethrowWithin(`row ${chunk.rowNumber(row)}`, error);
  }
  return values;
}

/** One row. Its refusals name the column and the cause, and concern this row alone. */
export class TableRow {
  /** As the user sees it; see `Chunk.rowNumber`. */
  readonly rowNumber: number;

  constructor(
    private readonly chunk: Chunk,
    private readonly row: number,
  ) {
    this.rowNumber = chunk.rowNumber(row);
  }

  /** What is doubtful in the row as a whole. */
  warnings(): Warning[] {
    const lacking = this.chunk.lacking?.(this.row);
    const text = `the row has ${lacking} fewer cells than there are headings; if one is missing before its end, the later ones are in the wrong columns`;
    return lacking ? [warning("input-assumed", text)] : [];
  }

  /** The cell as it is: text, a number, a FITS vector or any JSON value; undefined where empty. */
  cell(column: TableColumn): unknown {
    return this.chunk.cell(column, this.row);
  }

  /** "" where empty; a list or an object as JSON. */
  text(column: TableColumn): string {
    const cell = this.cell(column) ?? "";
    if (typeof cell === "string" || typeof cell === "number" || typeof cell === "boolean") return String(cell);
    try {
      return JSON.stringify(cell);
    } catch {
      throw invalid(`column ${column.name}: the value is nested too deeply`);
    }
  }

  /** A finite number in the column's own unit; undefined where the cell is empty, NaN or "n/a". */
  number(column: TableColumn): number | undefined {
    const value = numberAt(this.chunk, column, this.row);
    if (Math.abs(value) === Infinity) throw invalid(`column ${column.name}: the value is infinite`);
    return Number.isNaN(value) ? undefined : value;
  }
}
