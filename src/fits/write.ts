import { writeBigEndian } from "../kernels/big-endian.js";
import { encodeChecksum, foldCarries, onesComplementSum } from "./checksum.js";
import { formatHeader, printable } from "./header-write.js";
import { CARD, padded, type Card } from "./header.js";

/** Where a card's value starts. */
const VALUE_COLUMN = 10;

const NUMBER_TYPES = {
  I: { bytes: 2, write: (view: DataView, at: number, value: number) => view.setInt16(at, value) },
  J: { bytes: 4, write: (view: DataView, at: number, value: number) => view.setInt32(at, value) },
  K: { bytes: 8, write: (view: DataView, at: number, value: number) => view.setBigInt64(at, BigInt(value)) },
  E: { bytes: 4, write: (view: DataView, at: number, value: number) => view.setFloat32(at, value) },
  D: { bytes: 8, write: (view: DataView, at: number, value: number) => view.setFloat64(at, value) },
};

export type ColumnToWrite = { name: string; unit?: string } & (
  | {
      type: keyof typeof NUMBER_TYPES;
      /** Row after row; every row has the same number of elements. */
      values: ArrayLike<number>;
      /** TDIM, the fastest axis first. */
      shape?: readonly number[];
    }
  | { type: "A"; values: readonly string[] }
  /** Arrays of any length, which go to the heap. A table may have one such column. */
  | { type: "PE"; values: readonly Float32Array[] }
);

export interface TableToWrite {
  name: string;
  rows: number;
  columns: readonly ColumnToWrite[];
  cards?: readonly Card[];
}

/** An HDU whose size is known, so that the whole file needs one allocation. */
interface PlannedHdu {
  length: number;
  /** Sets every byte of `target`. */
  write(target: Buffer): void;
}

/** `writeData` returns the data's checksum. */
function planHdu(cards: readonly Card[], dataBytes: number, writeData: (data: Buffer) => number): PlannedHdu {
  const header = formatHeader([
    ...cards,
    ["CHECKSUM", "0".repeat(16), "HDU checksum"],
    ["DATASUM", "0", "data checksum"],
  ]);
  const checksumCard = header.lastIndexOf("CHECKSUM= '");
  return {
    length: header.length + padded(dataBytes),
    write(target) {
      target.fill(0, header.length + dataBytes);
      const datasum = writeData(target.subarray(header.length));
      target.write(header, "latin1");
      target.write(`'${String(datasum).padEnd(8)}'`, checksumCard + CARD + VALUE_COLUMN, "latin1");
      const checksum = encodeChecksum(onesComplementSum(target.subarray(0, header.length), datasum));
      target.write(checksum, checksumCard + VALUE_COLUMN + 1, "latin1");
    },
  };
}

function repeatOf(column: ColumnToWrite, rows: number): number {
  if (column.type === "PE") return 1;
  if (column.type === "A") return column.values.reduce((widest, text) => Math.max(widest, printable(text).length), 1);
  const repeat = rows ? column.values.length / rows : 1;
  if (!Number.isInteger(repeat))
    throw new RangeError(`column ${column.name} has ${column.values.length} values for ${rows} rows`);
  return repeat;
}

function writeColumn(data: Buffer, column: ColumnToWrite, rows: number, rowBytes: number, repeat: number): void {
  if (column.type === "A") {
    for (let row = 0; row < rows; row++)
      data.write(printable(column.values[row]).padEnd(repeat), row * rowBytes, "latin1");
  } else if (column.type === "PE") {
    let start = 0;
    column.values.forEach(({ length, byteLength }, row) => {
      data.writeInt32BE(length, row * rowBytes);
      data.writeInt32BE(start, row * rowBytes + 4);
      start += byteLength;
    });
  } else {
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const { bytes, write } = NUMBER_TYPES[column.type];
    for (let row = 0; row < rows; row++) {
      for (let element = 0; element < repeat; element++)
        write(view, row * rowBytes + element * bytes, column.values[row * repeat + element]);
    }
  }
}

/** The bulk of every IRF. Returns the checksum. */
function writeFloats(data: Buffer, values: Float32Array): number {
  return writeBigEndian(data, values).reduce((total, piece) => foldCarries(total + piece), 0);
}

interface PlacedColumn {
  column: ColumnToWrite;
  repeat: number;
  offset: number;
}

/** Returns the data's checksum. */
function writeRows(data: Buffer, placed: PlacedColumn[], rows: number, rowBytes: number): number {
  let [total, summed] = [0, 0];
  for (const { column, repeat, offset } of placed) {
    const { type, values } = column;
    if (rows === 1 && offset % 4 === 0 && type === "E" && values instanceof Float32Array) {
      total = onesComplementSum(data.subarray(summed, offset), total + writeFloats(data.subarray(offset), values));
      summed = offset + values.byteLength;
    } else {
      writeColumn(data.subarray(offset), column, rows, rowBytes, repeat);
    }
  }
  return onesComplementSum(data.subarray(summed), total);
}

function planTable({ name, rows, columns, cards = [] }: TableToWrite): PlannedHdu {
  let rowBytes = 0;
  const columnCards: Card[] = [];
  const placed = columns.map((column, index) => {
    const [repeat, offset] = [repeatOf(column, rows), rowBytes];
    rowBytes += repeat * (column.type === "A" ? 1 : column.type === "PE" ? 8 : NUMBER_TYPES[column.type].bytes);
    const longest = column.type === "PE" ? `(${Math.max(...column.values.map(({ length }) => length))})` : "";
    columnCards.push([`TTYPE${index + 1}`, column.name], [`TFORM${index + 1}`, `${repeat}${column.type}${longest}`]);
    if (column.unit) columnCards.push([`TUNIT${index + 1}`, column.unit]);
    if ("shape" in column && column.shape) columnCards.push([`TDIM${index + 1}`, `(${column.shape.join(",")})`]);
    return { column, repeat, offset };
  });
  const heap = columns.flatMap((column) => (column.type === "PE" ? column.values.flatMap((array) => [...array]) : []));
  const structure: Card[] = [
    ["XTENSION", "BINTABLE"],
    ["BITPIX", 8],
    ["NAXIS", 2],
    ["NAXIS1", rowBytes],
    ["NAXIS2", rows],
    ["PCOUNT", 4 * heap.length],
    ["GCOUNT", 1],
  ];
  return planHdu(
    [...structure, ["TFIELDS", columns.length], ...columnCards, ["EXTNAME", name], ...cards],
    rows * rowBytes + 4 * heap.length,
    (data) => {
      heap.forEach((value, index) => data.writeFloatBE(value, rows * rowBytes + 4 * index));
      return writeRows(data, placed, rows, rowBytes);
    },
  );
}

function assemble(hdus: PlannedHdu[]): Buffer {
  const file = Buffer.allocUnsafeSlow(hdus.reduce((total, hdu) => total + hdu.length, 0));
  let at = 0;
  for (const hdu of hdus) hdu.write(file.subarray(at, (at += hdu.length)));
  return file;
}

/** Binary-table extensions alone, to append to an existing file. */
export function writeExtensions(tables: readonly TableToWrite[]): Buffer {
  return assemble(tables.map(planTable));
}

/** A FITS file: an empty primary HDU and these tables, all with checksums. The same input gives the same bytes. */
export function writeFits(tables: readonly TableToWrite[], primaryCards: readonly Card[] = []): Buffer {
  const primary = planHdu(
    [["SIMPLE", true], ["BITPIX", 8], ["NAXIS", 0], ["EXTEND", true], ...primaryCards],
    0,
    () => 0,
  );
  return assemble([primary, ...tables.map(planTable)]);
}
