// One reader for FITS binary tables, ECSV, CSV, VOTable and JSON rows, plain or gzipped, told apart by their content.
import { detectEncoding, guessedEncoding } from "../base/text.js";
import { pace } from "../base/turns.js";
import { latin1 } from "../fits/header.js";
import { decompress, isFits } from "../fits/read.js";
import { openBytes, type ByteReader, type ByteSource } from "./bytes.js";
import { openFits } from "./fits.js";
import { isJson, openJson } from "./json.js";
import {
  invalid,
  TableRow,
  tooManyCells,
  tooManyRows,
  type Chunk,
  type TableHead,
  type TableOptions,
  type TableStream,
} from "./table.js";
import { openText } from "./text.js";
import { withWholeAngles } from "./split-angles.js";
import { isVoTable, openVoTable } from "./votable.js";

const OTHER_FORMATS: [signature: string, name: string][] = [
  ["PK\x03\x04", "a zip archive or a workbook (xlsx, ods)"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook"],
  ["\x89HDF", "HDF5"],
  ["root\0", "a ROOT file"],
  ["PAR1", "Parquet"],
  ["BZh", "packed with bzip2"],
  ["\xfd7zXZ", "packed with xz"],
  ["\x28\xb5\x2f\xfd", "packed with zstd"],
];

export interface WholeTable extends TableHead {
  rows: TableRow[];
  /** About the file as a whole. */
  warnings?: string[];
}

export interface OpenTable extends TableStream {
  /** End the source. Needed only where `chunks` may never be iterated. */
  close(): Promise<void>;
}

async function openFormat(bytes: ByteReader, options: TableOptions): Promise<TableStream> {
  const start = await bytes.peek(4096);
  if (isFits(start)) return openFits(bytes, options);
  const other = OTHER_FORMATS.find(([signature]) => latin1(start, 0, signature.length) === signature);
  if (other) throw invalid(`the file is ${other[1]}; save the table as FITS, ECSV, CSV or JSON, plain or gzipped`);
  if (isVoTable(start)) return openVoTable(bytes, options);
  return isJson(start) ? openJson(bytes, options) : openText(bytes, options);
}

/** Read a table's head; its rows follow as `chunks` is iterated, in constant memory. Leaving the loop ends the source. */
export async function openTable(source: ByteSource, options: TableOptions): Promise<OpenTable> {
  const bytes = await openBytes(source);
  const table = await openFormat(bytes, options).catch(async (error: unknown) => {
    await bytes.close();
    throw error;
  });
  async function* chunks(): AsyncGenerator<Chunk> {
    try {
      yield* table.chunks;
    } finally {
      await bytes.close();
    }
  }
  return { ...table, chunks: chunks(), close: () => bytes.close() };
}

/** Generated clients send a text as one JSON string. */
function unquoted(bytes: Uint8Array): Uint8Array {
  const text = bytes[0] === 0x22 ? Buffer.from(bytes).toString() : "";
  try {
    return text.includes("\\n") ? Buffer.from(JSON.parse(text) as string) : bytes;
  } catch {
    return bytes;
  }
}

/** A whole table. Past its limits, or `maxBytes` bytes before or after gunzip, it is refused as too large. */
export async function readTable(
  bytes: Uint8Array,
  { maxBytes, ...options }: TableOptions & { maxBytes?: number },
): Promise<WholeTable> {
  const { maxRows = Infinity, maxCells = Infinity } = options;
  // A download can be gzipped a second time.
  const plain = await decompress(await decompress(bytes, maxBytes), maxBytes);
  const { chunks, format, meta, ...head } = await openTable([unquoted(plain)], options);
  const { columns, view } = withWholeAngles(head);
  const rows: TableRow[] = [];
  let cells = 0;
  for await (const chunk of chunks) {
    if (rows.length + chunk.length > maxRows) throw tooManyRows(maxRows);
    if ((cells += chunk.cells ?? 0) > maxCells) throw tooManyCells(maxCells);
    const whole = view(chunk);
    for (let row = 0; row < chunk.length; row++) rows.push(new TableRow(whole, row));
    await pace();
  }
  const guessed = format !== "fits" && format !== "votable" && detectEncoding(plain) === "windows-1252";
  return { format, columns, meta, rows, ...(guessed && { warnings: [guessedEncoding("the list")] }) };
}
