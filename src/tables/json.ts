// Rows as JSON objects: in an array, in an object that holds one, or one a line. Read whole.
import { IrfError, messageOf } from "../base/errors.js";
import { decodeText } from "../base/text.js";
import type { ByteReader } from "./bytes.js";
import { checkJsonSize } from "./json-limits.js";
import { numberParser } from "./numbers.js";
import { isRecord, keywords } from "./plain-data.js";
import {
  columnKey,
  invalid,
  knownNames,
  parseHeading,
  type Chunk,
  type TableColumn,
  type TableOptions,
  type TableStream,
} from "./table.js";

const MAX_JSON_BYTES = 32 * 1024 * 1024;
const MAX_COLUMNS = 1000;
const ROW_LISTS = ["RUNS", "ROWS", "OBSERVATIONS", "EVENTS", "DATA"];

/** Without lines of comment, and without the fence that a copy from Markdown has. */
function withoutComments(bytes: Uint8Array): string {
  return decodeText(bytes)
    .replaceAll("\u001a", "")
    .replace(/^[ \t]*(\/\/|#|```).*/gm, "");
}

/** Python writes NaN for a missing number, and people leave a comma after the last item. */
function mended(text: string): string {
  return text.replace(
    /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|(NaN|-?Infinity)|(,)(?=\s*[\]}])/g,
    (all, word?: string, comma?: string) => (word ? `"${word}"` : comma ? " " : all),
  );
}

export function isJson(start: Uint8Array): boolean {
  return /^\s*(\{|\[\s*([[{\]"\d-]|$))/.test(withoutComments(start.subarray(0, 4096)));
}

function parseLines(text: string): unknown[] {
  return text.split("\n").flatMap((line): unknown[] => (line.trim() ? [JSON.parse(line)] : []));
}

function parseDocument(text: string): unknown {
  const attempts = [
    (): unknown => JSON.parse(text),
    (): unknown => JSON.parse(mended(text)),
    () => parseLines(mended(text)),
  ];
  let firstError: unknown;
  for (const attempt of attempts) {
    try {
      return attempt();
    } catch (error) {
      firstError ??= error;
    }
  }
  throw invalid(`not valid JSON: ${messageOf(firstError).replace(/\s+/g, " ")}`);
}

function findRows(document: unknown, options: TableOptions): { rows: unknown[]; beside?: Record<string, unknown> } {
  if (!isRecord(document)) return { rows: Array.isArray(document) ? document : [document] };
  const entries = Object.entries(document);
  const named = entries.find(([key, value]) => ROW_LISTS.includes(columnKey(key)) && Array.isArray(value));
  const lists = entries.filter(([, value]) => Array.isArray(value) && value.some(isRecord));
  const has = (keys: string[], known: TableOptions): boolean =>
    keys.map((key) => parseHeading(key).name).some(knownNames(known));
  // A time zone or a date may stand beside the rows, and a list of GTIs in a row.
  const isRow =
    has(Object.keys(document), { expect: options.expect }) ||
    has(
      lists.map(([key]) => key),
      options,
    );
  const rows = (named ?? (lists.length === 1 && !isRow ? lists[0] : []))[1];
  return Array.isArray(rows) ? { rows, beside: document } : { rows: [document] };
}

export async function openJson(bytes: ByteReader, options: TableOptions): Promise<TableStream> {
  const whole = await bytes.take(MAX_JSON_BYTES + 1);
  if (whole.length > MAX_JSON_BYTES)
    throw new IrfError("too-large", `JSON rows may take ${MAX_JSON_BYTES} bytes; use FITS, ECSV or CSV for more`);
  const text = withoutComments(whole);
  checkJsonSize(text, options);
  const { rows, beside } = findRows(parseDocument(text), options);

  const columns = new Map<string, TableColumn>();
  const columnByHeading = new Map<string, TableColumn>();
  for (const row of rows) {
    for (const heading of isRecord(row) ? Object.keys(row) : []) {
      if (columnByHeading.has(heading)) continue;
      if (columnByHeading.size === MAX_COLUMNS) throw invalid(`the rows have over ${MAX_COLUMNS} different keys`);
      const { name, unit } = parseHeading(heading);
      const key = `${columnKey(name)} ${unit}`;
      const column = columns.get(key) ?? { name, unit, index: columns.size };
      columns.set(key, column);
      columnByHeading.set(heading, column);
    }
  }
  const chunk: Chunk = {
    length: rows.length,
    rowNumber: (row) => row + 1,
    parseNumber: numberParser(),
    cell({ index, name }, at) {
      const row = rows[at];
      if (!isRecord(row)) throw invalid('a row must be an object, such as {"name": value}');
      const keys = Object.keys(row).filter((key) => columnByHeading.get(key)?.index === index);
      if (keys.length > 1) throw invalid(`${name} is given ${keys.length} times`);
      const value = keys.length ? row[keys[0]] : undefined;
      return typeof value === "string" ? value.trim() || undefined : (value ?? undefined);
    },
  };
  return { format: "json", columns: [...columns.values()], meta: keywords(beside, beside?.meta), chunks: [chunk] };
}
