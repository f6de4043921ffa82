import { CARD, padded, type Card } from "./header.js";

const LONGEST_STRING = 67;

/** FITS allows printable ASCII only; other characters become \uXXXX, so that text cannot start a new card. */
export function printable(text: string): string {
  return text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The quoted pieces of a string, in the long-string convention (FITS 4.0, 4.2.1.2). A long keyword shortens the first by `taken`. */
function quote(text: string, taken: number): string[] {
  const escaped = printable(text).replaceAll("'", "''");
  if (escaped.length <= LONGEST_STRING + 1 - taken) return [`'${escaped.padEnd(8)}'`];
  const pieces = [""];
  for (const [character] of escaped.matchAll(/''|./g)) {
    const room = LONGEST_STRING - (pieces.length === 1 ? taken : 0);
    if (pieces[pieces.length - 1].length + character.length > room) pieces.push("");
    pieces[pieces.length - 1] += character;
  }
  return pieces.map((piece, index) => `'${piece}${index < pieces.length - 1 ? "&" : ""}'`);
}

function formatCard([key, value, comment]: Card): string[] {
  if (!/^[A-Z0-9_-]{1,32}$/.test(key)) throw new RangeError(`"${key}" is not a FITS keyword`);
  if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError(`${key} cannot hold ${value}`);
  const scalar = typeof value === "boolean" ? (value ? "T" : "F") : String(value).toUpperCase();
  const start = key.length > 8 ? `HIERARCH ${key} = ` : `${key.padEnd(8)}= `;
  const fields = typeof value === "string" ? quote(value, start.length - 10) : [scalar.padStart(20)];
  const lines = fields.map((field, index) => (index ? "CONTINUE  " : start) + field.padEnd(20));
  if (comment) lines[lines.length - 1] += ` / ${printable(comment)}`;
  return lines.map((line) => line.slice(0, CARD).padEnd(CARD));
}

/** A whole header, END card and padding included. */
export function formatHeader(cards: readonly Card[]): string {
  const lines = cards.flatMap(formatCard);
  if (lines.length > cards.length && !cards.some(([key]) => key === "LONGSTRN")) {
    lines.push(...formatCard(["LONGSTRN", "OGIP 1.0", "long strings go on in CONTINUE cards"]));
  }
  const text = `${lines.join("")}END`;
  return text.padEnd(padded(text.length));
}
