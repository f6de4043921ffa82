// Some of a binary table's rows as a table of its own, a block at a time, so that no table need be in memory whole.
import { foldCarries, onesComplementSum } from "./checksum.js";
import { editedHeader } from "./edit-header.js";
import { padded, type CardValue } from "./header.js";
import { dataLength, type Hdu } from "./read.js";
import { parseColumns, type Table } from "./table.js";

const BLOCK_BYTES = 1024 * 1024;

/** A table whose data can be read more than once. `bytes` need hold no more than the header. */
export interface StoredTable extends Pick<Hdu, "header" | "bytes"> {
  /** These bytes of the data. */
  read(start: number, end: number): Promise<Uint8Array>;
}

/** For each of a block's rows, whether it stays. A block has no heap. */
export type RowFilter = (block: Table) => ArrayLike<boolean>;

export async function* rowBlocks(table: StoredTable): AsyncGenerator<Table> {
  const { header } = table;
  const [columns, rowBytes, total] = [parseColumns(header), header.count("NAXIS1"), header.count("NAXIS2")];
  const step = Math.ceil(BLOCK_BYTES / Math.max(rowBytes, 1));
  for (let first = 0; first < total; first += step) {
    const rows = Math.min(step, total - first);
    const data = await table.read(first * rowBytes, (first + rows) * rowBytes);
    yield { columns, rows, rowBytes, data, heapStart: data.length };
  }
}

/** The rows that stay, then the whole heap: descriptors count from its start, so they still hold. */
async function* keptData(table: StoredTable, filter: RowFilter): AsyncGenerator<Uint8Array> {
  let end = 0;
  for await (const block of rowBlocks(table)) {
    const { rows, rowBytes, data } = block;
    const [stays, kept] = [filter(block), new Uint8Array(data.length)];
    let length = 0;
    for (let row = 0; row < rows; row++) {
      if (!stays[row]) continue;
      kept.set(data.subarray(row * rowBytes, (row + 1) * rowBytes), length);
      length += rowBytes;
    }
    end += data.length;
    yield kept.subarray(0, length);
  }
  for (const total = dataLength(table.header); end < total; end += BLOCK_BYTES)
    yield await table.read(end, Math.min(end + BLOCK_BYTES, total));
}

/** The checksum of bytes that begin `position` bytes into the data. A ones' complement sum rotates with its words. */
function sumAt(bytes: Uint8Array, position: number): number {
  const [sum, shift] = [onesComplementSum(bytes), 8 * (position % 4)];
  return shift ? ((sum >>> shift) | (sum << (32 - shift))) >>> 0 : sum;
}

/** An HDU in pieces, whose length is known before they are made. */
export interface HduPieces {
  length: number;
  pieces(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** Reads the table once for the header's row count and checksums, and again for each call of `pieces`. */
export async function selectRows(
  table: StoredTable,
  filter: RowFilter,
  changes: Record<string, CardValue | undefined> = {},
): Promise<HduPieces> {
  const { header } = table;
  let [length, datasum] = [0, 0];
  for await (const piece of keptData(table, filter)) {
    datasum = foldCarries(datasum + sumAt(piece, length));
    length += piece.length;
  }
  const removed = dataLength(header) - length;
  const sizes = {
    NAXIS2: header.count("NAXIS2") - removed / Math.max(header.count("NAXIS1"), 1),
    THEAP: header.get("THEAP") === undefined ? undefined : header.count("THEAP") - removed,
  };
  const edited = editedHeader(table, { ...sizes, ...changes }, datasum);
  return {
    length: edited.length + padded(length),
    async *pieces() {
      yield edited;
      yield* keptData(table, filter);
      yield new Uint8Array(padded(length) - length);
    },
  };
}
