// A FITS binary table, some rows at a time.
import { within } from "../base/errors.js";
import { listed } from "../base/text.js";
import { BLOCK, Header, latin1, padded, parseHeader } from "../fits/header.js";
import { dataLength, describeHdu } from "../fits/read.js";
import { isBinaryTable, parseColumns, readNumbers, readStrings, type Column, type Table } from "../fits/table.js";
import { commentedMeta, withAstropyNotes } from "./astropy.js";
import type { ByteReader } from "./bytes.js";
import { numberParser } from "./numbers.js";
import {
  columnKey,
  invalid,
  knownNames,
  type Chunk,
  type TableColumn,
  type TableOptions,
  type TableStream,
} from "./table.js";

const CHUNK_BYTES = 1 << 18;
const MAX_ROW_BYTES = 1 << 24;
const TIME_TYPES = /^(TIME|UTC|UT1?|GMT|TT|TDT|ET|TAI|IAT|GPS|TDB|TCG|TCB|LOCAL)(\(.*\))?$/i;

async function nextHeader(bytes: ByteReader, index: number): Promise<{ header: Header; raw: Uint8Array } | undefined> {
  if (index > 0 && latin1(await bytes.peek(8), 0, 8) !== "XTENSION") return undefined;
  for (let wanted = BLOCK; ; wanted *= 2) {
    const start = await bytes.peek(wanted);
    const parsed = within(`HDU ${index}`, () => parseHeader(start));
    if (parsed) return bytes.take(parsed.end).then((raw) => ({ header: parsed.header, raw }));
    if (start.length < wanted) throw invalid(`HDU ${index}: the file is truncated inside the header`);
  }
}

function fitsChunk(table: Table, firstRow: number): Chunk {
  const decoded = new Map<Column, Float64Array | string[]>();
  const decode = (column: Column): Float64Array | string[] => {
    if (column.descriptor) throw invalid(`column ${column.name} holds arrays of variable length`);
    const values = decoded.get(column) ?? (column.type === "A" ? readStrings : readNumbers)(table, column);
    decoded.set(column, values);
    return values;
  };
  return {
    length: table.rows,
    rowNumber: (row) => firstRow + row + 1,
    parseNumber: numberParser(),
    cell({ index }, row) {
      const { repeat } = table.columns[index];
      const values = decode(table.columns[index]);
      if (Array.isArray(values)) return values[row].trim() || undefined;
      if (repeat !== 1) return [...values.subarray(row * repeat, (row + 1) * repeat)];
      return Number.isNaN(values[row]) ? undefined : values[row];
    },
    numbers({ index }) {
      const { type, repeat, descriptor } = table.columns[index];
      return type === "A" || repeat !== 1 || descriptor ? undefined : readNumbers(table, table.columns[index]);
    },
  };
}

async function* fitsChunks(bytes: ByteReader, header: Header, columns: Column[]): AsyncGenerator<Chunk> {
  const [rowBytes, total] = [header.count("NAXIS1"), header.count("NAXIS2")];
  if (rowBytes === 0 || rowBytes > MAX_ROW_BYTES) throw invalid(`the table's rows have ${rowBytes} bytes each`);
  for (let done = 0; done < total;) {
    const rows = Math.min(Math.ceil(CHUNK_BYTES / rowBytes), total - done);
    const data = await bytes.take(rows * rowBytes);
    if (data.length < rows * rowBytes)
      throw invalid(`the file is truncated in row ${done + Math.floor(data.length / rowBytes) + 1} of ${total}`);
    yield fitsChunk({ columns, rows, rowBytes, data, heapStart: data.length }, done);
    done += rows;
  }
  // A gzip stream's checksum is at its very end.
  while ((await bytes.take(CHUNK_BYTES)).length);
}

/** With the keywords that make a column a time (FITS Standard 4.0, section 9). */
function describeColumn(header: Header, { number, unit, type }: Column, index: number): TableColumn {
  const [name, kind, ownUnit, position] = ["TTYPE", "TCTYP", "TCUNI", "TRPOS"].map((key) => header.text(key + number));
  const column = { name, unit, index, float32: type === "E" };
  if (!TIME_TYPES.test(kind)) return column;
  const [zero, step, pixel] = ["TCRVL", "TCDLT", "TCRPX"].map((key) => header.number(key + number));
  const format = zero || pixel || (step ?? 1) !== 1 ? "scaled by TCRVLn or TCDLTn" : "";
  return { ...column, unit: ownUnit || unit, time: { format, scale: /^time$/i.test(kind) ? "" : kind, position } };
}

/** The table named `hdu`, or else the first that has one of the expected columns. */
export async function openFits(bytes: ByteReader, options: TableOptions): Promise<TableStream> {
  const { expect, hdu } = options;
  const isKnown = knownNames(options);
  const passed: string[] = [];
  let primary: Header | undefined;
  for (let index = 0, next; (next = await nextHeader(bytes, index)); index++) {
    const { header, raw } = next;
    const name = header.text("EXTNAME");
    const place = describeHdu({ index, name });
    primary ??= header;
    if (isBinaryTable(header)) {
      const columns = within(place, () => parseColumns(header));
      const names = columns.map(({ number }) => header.text(`TTYPE${number}`));
      if (hdu ? columnKey(hdu) === columnKey(name) : names.some(isKnown)) {
        return {
          format: "fits",
          columns: withAstropyNotes(
            columns.map((column, at) => describeColumn(header, column, at)),
            commentedMeta(raw),
          ),
          meta: new Header([...header.cards, ...primary.cards]),
          chunks: fitsChunks(bytes, header, columns),
        };
      }
      passed.push(`${place} has ${listed(names)}`);
    }
    for (let left = padded(within(place, () => dataLength(header))); left > 0; left -= CHUNK_BYTES) {
      if (!(await bytes.take(Math.min(left, CHUNK_BYTES))).length) throw invalid(`${place}: the file is truncated`);
    }
  }
  const wanted = hdu ? `is named ${hdu}` : `has any of the columns ${listed(expect)}`;
  throw invalid([`no binary table ${wanted}`, ...passed.slice(0, 5)].join("; "));
}
