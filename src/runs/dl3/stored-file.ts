// An event file that is not in memory. Its headers and the tables that describe the run are read; the rest is passed through.
import { IrfError, within } from "../../base/errors.js";
import { BLOCK, latin1, padded, parseHeader } from "../../fits/header.js";
import { dataLength, describeHdu, isFits, parseFits, type Hdu } from "../../fits/read.js";
import type { HduPieces, StoredTable } from "../../fits/select-rows.js";
import { isOfKind } from "../../irf/gadf/classify.js";
import { isIrfHdu } from "./placement.js";

const PIECE_BYTES = 256 * 1024;
/** Of all headers together: they are searched again and again. */
const MAX_HEADER_BYTES = 1500 * BLOCK;

export interface StoredBytes {
  length: number;
  /** Fewer only where the file ends. */
  read(start: number, end: number): Promise<Uint8Array>;
}

export interface StoredFile {
  /** `bytes` is the header alone. Only IRFs, GTI and POINTING have their `data`. */
  hdus: Hdu[];
  table: (hdu: Hdu) => StoredTable;
  /** As it stands in the file. Some writers leave out the last one's padding, which is put back. */
  copy: (hdu: Hdu) => HduPieces;
}

function describesRun(hdu: Hdu): boolean {
  return isOfKind(hdu, "GTI") || isOfKind(hdu, "POINTING") || isIrfHdu(hdu);
}

async function headAt(file: StoredBytes, start: number, index: number): Promise<Hdu & { length: number }> {
  for (let wanted = BLOCK; ; wanted *= 4) {
    const bytes = await file.read(start, start + wanted);
    const parsed = within(`HDU ${index}`, () => parseHeader(bytes));
    if (parsed) {
      const { header, end } = parsed;
      const hdu = { index, name: header.text("EXTNAME"), header, data: new Uint8Array() };
      const length = within(describeHdu(hdu), () => dataLength(header));
      if (start + end + length <= file.length) return { ...hdu, bytes: new Uint8Array(bytes.subarray(0, end)), length };
      throw new IrfError(
        "invalid-file",
        `${describeHdu(hdu)}: the file is truncated; it has ${file.length} bytes and needs ${start + end + length}`,
      );
    }
    if (bytes.length < wanted)
      throw new IrfError("invalid-file", `HDU ${index}: the file is truncated inside the header`);
  }
}

/** `hold` is told of each table's bytes before they are read into memory, and may refuse. */
export async function openStoredFile(file: StoredBytes, hold: (bytes: number) => void): Promise<StoredFile> {
  const signature = await file.read(0, 9);
  // For its refusal.
  if (!isFits(signature)) parseFits(signature);
  const hdus: Hdu[] = [];
  const spans: { start: number; data: number; end: number }[] = [];
  const isExtension = async (at: number): Promise<boolean> =>
    at < file.length && "XTENSION".startsWith(latin1(await file.read(at, at + 8), 0, 8));
  for (let [start, headerBytes] = [0, 0]; start === 0 || (await isExtension(start));) {
    const { length, ...hdu } = await headAt(file, start, hdus.length);
    if ((headerBytes += hdu.bytes.length) > MAX_HEADER_BYTES)
      throw new IrfError("too-large", `the file's headers exceed the limit of ${MAX_HEADER_BYTES} bytes`);
    const [data, wanted] = [start + hdu.bytes.length, describesRun(hdu)];
    hold(hdu.bytes.length + (wanted ? length : 0));
    hdus.push(wanted ? { ...hdu, data: await file.read(data, data + length) } : hdu);
    spans.push({ start, data, end: (start = data + padded(length)) });
  }
  return {
    hdus,
    table({ index, header, bytes }) {
      const { data } = spans[index];
      return { header, bytes, read: (start, end) => file.read(data + start, data + end) };
    },
    copy({ index, header }) {
      const { start, end } = spans[index];
      const there = Math.min(end, file.length);
      return {
        length: end - start,
        async *pieces() {
          for (let at = start; at < there; at += PIECE_BYTES) yield file.read(at, Math.min(at + PIECE_BYTES, there));
          yield Buffer.alloc(end - there, header.text("XTENSION") === "TABLE" ? " " : 0);
        },
      };
    },
  };
}

export function bytesInMemory(bytes: Uint8Array): StoredBytes {
  return { length: bytes.length, read: (from, to) => Promise.resolve(new Uint8Array(bytes.subarray(from, to))) };
}
