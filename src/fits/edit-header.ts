// A header with a few cards changed. All others, comments and history among them, stay as they were written.
import { encodeChecksum, onesComplementSum } from "./checksum.js";
import { formatHeader } from "./header-write.js";
import { CARD, latin1, padded, type Card, type CardValue } from "./header.js";
import type { Hdu } from "./read.js";

/** Where the text of a string value starts in its card. */
const TEXT_COLUMN = 11;

const keyOf = (line: string): string => line.slice(0, 8).trim().toUpperCase();

function linesOf(text: (start: number, end: number) => string): string[] {
  const lines = [];
  for (let at = 0; text(at, at + CARD) && keyOf(text(at, at + CARD)) !== "END"; at += CARD)
    lines.push(text(at, at + CARD));
  return lines;
}

/**
 * `bytes` need hold no more than the header. A keyword whose new value is undefined is taken out. `datasum` is the
 * checksum of the data that will follow.
 */
export function editedHeader(
  { header, bytes }: Pick<Hdu, "header" | "bytes">,
  changes: Record<string, CardValue | undefined>,
  datasum: number,
): Buffer {
  const lines = linesOf((start, end) => latin1(bytes, start, end));
  const all = { ...changes, CHECKSUM: "0".repeat(16), DATASUM: String(datasum) };
  for (const [key, value] of Object.entries<CardValue | undefined>(all)) {
    const cards: Card[] = value === undefined ? [] : [[key, value, key.endsWith("SUM") ? "" : header.comment(key)]];
    const text = formatHeader(cards);
    const at = lines.findIndex((line) => keyOf(line) === key);
    lines.splice(at < 0 ? lines.length : at, 1, ...linesOf((start, end) => text.slice(start, end)));
  }
  const text = `${lines.join("")}END`;
  const edited = Buffer.from(text.padEnd(padded(text.length)), "latin1");
  const checksum = CARD * lines.findIndex((line) => keyOf(line) === "CHECKSUM") + TEXT_COLUMN;
  edited.write(encodeChecksum(onesComplementSum(edited, datasum)), checksum, "latin1");
  return edited;
}
