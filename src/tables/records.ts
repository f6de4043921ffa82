// Lines of delimited text to rows of cells (RFC 4180, read leniently). A malformed row costs that row alone.
import { invalid, type Chunk, type TableHead } from "./table.js";

/** A quoted cell may go on for this many lines; past that its quote is taken to be a stray one. */
const MAX_RECORD_LINES = 50;

export interface Layout {
  /** " " stands for any run of blanks. */
  delimiter: string;
  /** The header's cells. */
  headings: string[];
}

export interface TextHead extends TableHead {
  layout: Layout;
  /** How many lines come before the rows. */
  headerLines: number;
}

export interface Records {
  /** A row's cells, or what is wrong with it. */
  rows: (string[] | string)[];
  lineNumbers: number[];
  /** For each row: how many cells it lacks. */
  lacking: number[];
}

/** The trimmed cells of a record; undefined if a quote is left open. */
export function splitCells(record: string, delimiter: string): string[] | undefined {
  const blanks = delimiter === " ";
  const text = blanks ? record.trim() : record;
  if (!text.includes('"')) return blanks ? text.split(/\s+/) : text.split(delimiter).map((cell) => cell.trim());
  const cells: string[] = [];
  // Spreadsheets keep a number as text by writing ="007".
  const quoted = / *=?"([^"]*(?:""[^"]*)*)("?)/y;
  for (let at = 0; at <= text.length;) {
    quoted.lastIndex = at;
    const match = quoted.exec(text);
    if (match && !match[2]) return undefined;
    const from = match ? quoted.lastIndex : at;
    const next = text.indexOf(delimiter, from);
    const end = next < 0 ? text.length : next;
    // A quote that closes in mid-cell on a later line is another cell's opening one.
    if (match?.[1].includes("\n") && text.slice(from, end).trim()) return undefined;
    cells.push(((match?.[1].replaceAll('""', '"') ?? "") + text.slice(from, end)).trim());
    at = end + 1;
    while (blanks && text[at] === " ") at++;
  }
  return cells;
}

export function isComment(line: string): boolean {
  return /^\s*"?(#(?!N\/A|[A-Z/0]+[!?])|\/\/|```)/.test(line);
}

function hasOddQuotes(line: string): boolean {
  return line.split('"').length % 2 === 0;
}

/** Empty, or part of a rule drawn with dashes. */
function isFiller(cell: string): boolean {
  return /^[-=_:+\s]*$/.test(cell);
}

function checked(cells: string[], { delimiter, headings }: Layout): string[] | string {
  const filled = delimiter === " " ? cells.length : cells.findLastIndex(Boolean) + 1;
  if (cells.length === headings.length && filled === cells.length) return cells;
  // Spreadsheets add and drop empty cells at the end of a row; where blanks delimit, no cell is known to be empty.
  if (delimiter !== " " && filled <= headings.length) return cells.slice(0, filled);
  const hint = delimiter === "," ? '; a decimal comma needs quotes, as in "1,5"' : "";
  return `there are ${cells.length} cells under a header of ${headings.length}${hint}`;
}

/** Rows, batch by batch, without comments, empty rows and repeats of the header. `line` numbers the first line. */
export async function* readRecords(
  batches: AsyncIterable<string[]>,
  line: number,
  layout: Layout,
): AsyncGenerator<Records> {
  const { delimiter, headings } = layout;
  const named = headings.findLastIndex(Boolean) + 1;
  let waiting: string[] = [];
  const parse = (lines: string[], last: boolean): Records => {
    const records: Records = { rows: [], lineNumbers: [], lacking: [] };
    let at = 0;
    for (let span = 1; at < lines.length; at += span, span = 1) {
      if (isComment(lines[at])) continue;
      let cells = splitCells(lines[at], delimiter);
      if (!cells && !last && at + MAX_RECORD_LINES > lines.length) break;
      if (!cells) {
        const closing = lines.slice(at + 1, at + MAX_RECORD_LINES).findIndex(hasOddQuotes);
        span = closing + 2;
        cells = splitCells(lines.slice(at, at + span).join("\n"), delimiter);
      }
      if (!cells) span = 1;
      else if (cells.every(isFiller) || cells.every((cell, index) => cell === (headings[index] ?? ""))) continue;
      records.rows.push(cells ? checked(cells, layout) : "a quote is opened and never closed");
      records.lineNumbers.push(line + at);
      records.lacking.push(Math.max(named - (cells?.length ?? named), 0));
    }
    waiting = lines.slice(at);
    line += at;
    return records;
  };
  for await (const batch of batches) yield parse(waiting.concat(batch), false);
  yield parse(waiting, true);
}

export function recordChunk({ rows, lineNumbers, lacking }: Records, parseNumber: Chunk["parseNumber"]): Chunk {
  return {
    length: rows.length,
    cells: rows.reduce((cells, row) => cells + (typeof row === "string" ? 1 : row.length), 0),
    rowNumber: (row) => lineNumbers[row],
    lacking: (row) => lacking[row],
    parseNumber,
    cell({ index }, row) {
      const cells = rows[row];
      if (typeof cells === "string") throw invalid(cells);
      return cells[index] || undefined;
    },
  };
}
