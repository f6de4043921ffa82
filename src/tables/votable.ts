// An IVOA VOTable 1.4, as TABLEDATA, BINARY or BINARY2. Read whole. The parser resolves no entity but XML's own.
import sax from "sax";
import { IrfError, messageOf } from "../base/errors.js";
import { Header } from "../fits/header.js";
import type { ByteReader } from "./bytes.js";
import { numberParser } from "./numbers.js";
import { invalid, knownNames, type Chunk, type TableOptions, type TableStream } from "./table.js";

const MAX_BYTES = 32 * 1024 * 1024;

type Attributes = Partial<Record<string, string>>;
type Cell = string | number | undefined;

interface Found {
  /** With `null` from a field's VALUES. */
  fields: Attributes[];
  rows: Cell[][];
  stream?: { text: string; hasFlags: boolean };
}

export function isVoTable(start: Uint8Array): boolean {
  return /^\uFEFF?\s*<[?!a-z][^]*?<(\w+:)?VOTABLE[\s>]|^\uFEFF?\s*<(\w+:)?VOTABLE[\s>]/i.test(
    new TextDecoder().decode(start),
  );
}

function parseXml(text: string): { tables: Found[]; systems: Attributes[] } {
  const [tables, systems]: [Found[], Attributes[]] = [[], []];
  const parser = sax.parser(true);
  let [content, hasFlags, field] = ["", false, undefined as Attributes | undefined];
  const local = (name: string): string => name.replace(/^.*:/, "").toUpperCase();
  parser.onerror = (error) => {
    throw invalid(`not valid XML: ${messageOf(error).replace(/\s+/g, " ")}`);
  };
  parser.ontext = parser.oncdata = (piece) => (content += piece);
  parser.onopentag = ({ name, attributes }) => {
    const [tag, own, table] = [local(name), attributes as Attributes, tables.at(-1)];
    content = "";
    if (tag === "TABLE") tables.push({ fields: [], rows: [] });
    else if (tag === "COOSYS") systems.push(own);
    else if (tag === "FIELD") table?.fields.push((field = { ...own }));
    else if (tag === "VALUES" && field) field.null = own.null;
    else if (tag === "TR") table?.rows.push([]);
    else if (tag.startsWith("BINARY")) hasFlags = tag === "BINARY2";
    else if (tag === "FITS" || (tag === "STREAM" && (own.href || own.encoding !== "base64")))
      throw invalid("the VOTable's rows are not in the file as TABLEDATA or base64; save it in one of those forms");
  };
  parser.onclosetag = (name) => {
    const [tag, table] = [local(name), tables.at(-1)];
    if (tag === "FIELD") field = undefined;
    else if (tag === "TD") table?.rows.at(-1)?.push(content.trim() || undefined);
    else if (tag === "STREAM" && table) table.stream = { text: content, hasFlags };
  };
  parser.write(text).close();
  return { tables, systems };
}

/** For each datatype: its bytes, and how a number is read. */
const TYPES: Partial<Record<string, [bytes: number, read?: (bytes: Buffer) => number]>> = {
  boolean: [1],
  char: [1],
  unicodeChar: [2],
  unsignedByte: [1, (bytes) => bytes.readUInt8()],
  short: [2, (bytes) => bytes.readInt16BE()],
  int: [4, (bytes) => bytes.readInt32BE()],
  long: [8, (bytes) => Number(bytes.readBigInt64BE())],
  float: [4, (bytes) => bytes.readFloatBE()],
  double: [8, (bytes) => bytes.readDoubleBE()],
  bit: [1 / 8],
};

function binaryRows(
  fields: readonly Attributes[],
  { text, hasFlags }: NonNullable<Found["stream"]>,
  { maxRows = Infinity }: TableOptions,
): Cell[][] {
  const data = Buffer.from(text, "base64");
  let at = 0;
  const take = (count: number): Buffer => {
    if (!(count >= 0 && at + count <= data.length)) throw invalid("the VOTable's stream is truncated");
    return data.subarray(at, (at += count));
  };
  const cellOf = ({ datatype = "", arraysize = "1", name }: Attributes): Cell => {
    const [size, read] = TYPES[datatype] ?? [];
    if (!size) throw invalid(`column ${name} has the datatype ${datatype}, which cannot be read`);
    const count = arraysize
      .split("x")
      .reduce((product, part) => product * (part.endsWith("*") ? take(4).readUInt32BE() : Number(part)), 1);
    const bytes = take(Math.ceil(size * count));
    if (read) return count === 1 ? read(bytes) : undefined;
    const decoded = size === 2 ? Buffer.from(bytes).swap16().toString("utf16le") : bytes.toString();
    return decoded.replace(/\0.*/s, "").trim() || undefined;
  };
  const rows: Cell[][] = [];
  // One row too many is left for the caller to refuse.
  for (let start = -1; at < data.length && at > start && rows.length <= maxRows;) {
    start = at;
    const flags = take(hasFlags ? Math.ceil(fields.length / 8) : 0);
    rows.push(fields.map(cellOf).map((cell, k) => (flags[k >> 3] & (0x80 >> (k & 7)) ? undefined : cell)));
  }
  return rows;
}

/** The first table that has one of the expected columns. */
export async function openVoTable(bytes: ByteReader, options: TableOptions): Promise<TableStream> {
  const whole = await bytes.take(MAX_BYTES + 1);
  if (whole.length > MAX_BYTES)
    throw new IrfError("too-large", `a VOTable may take ${MAX_BYTES} bytes; use FITS, ECSV or CSV for more`);
  const isLatin = /^[^>]*encoding=["'](iso-8859|latin|windows-125)/i.test(
    Buffer.from(whole.subarray(0, 200)).toString(),
  );
  const { tables, systems } = parseXml(new TextDecoder(isLatin ? "windows-1252" : "utf-8").decode(whole));
  const isKnown = knownNames(options);
  const table = tables.find(({ fields }) => fields.some(({ name = "" }) => isKnown(name))) ?? tables.at(0);
  if (!table) throw invalid("the VOTable has no table");
  const { fields, stream } = table;
  const rows = stream ? binaryRows(fields, stream, options) : table.rows;
  const columns = fields.map(({ name, ID, unit = "", ref, datatype }, index) => {
    const { system, equinox } = systems.find((one) => ref && one.ID === ref) ?? {};
    const frame = system && {
      system: system.replace(/^eq_/i, "").toLowerCase(),
      equinox: Number(equinox?.replace(/^[BJ]/i, "")) || undefined,
    };
    // VizieR puts a picture of the cells in quotes.
    return {
      name: name ?? ID ?? "",
      unit: unit.replaceAll('"', ""),
      index,
      float32: stream && datatype === "float",
      ...(frame && { frame }),
    };
  });
  const chunk: Chunk = {
    length: rows.length,
    cells: rows.length * fields.length,
    rowNumber: (row) => row + 1,
    lacking: (row) => Math.max(fields.length - rows[row].length, 0),
    parseNumber: numberParser(),
    cell({ index }, row) {
      const cell = rows[row][index];
      return Number.isNaN(cell) || String(cell) === fields[index].null ? undefined : cell;
    },
  };
  return { format: "votable", columns, meta: new Header([]), chunks: [chunk] };
}
