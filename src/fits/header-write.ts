import { CARD, padded, type Card } from "./header.js";

const LONGEST_STRING = 67;

/** FITS allows printable ASCII only; other characters become \uXXXX, so that text cannot start a new card. */
export function printable(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The quoted pieces of a string, in the long-string convention (FITS 4.0, 4.2.1.2). A long keyword shortens the first by `taken`. */
function quote(text: string, taken: number): string[] {
  const escaped = /[^ -&(-~]/.test(text) ? printable(text).replaceAll("'", "''") : text;
  if (escaped.length <= LONGEST_STRING + 1 - taken) return [`'${escaped.padEnd(8)}'`];
  const pieces = [""];
  for (const [character] of escaped.matchAll(/''|./g)) {
    const room = LONGEST_STRING - (pieces.length === 1 ? taken : 0);
    if (pieces[pieces.length - 1].length + character.length > room) pieces.push("");
    pieces[pieces.length - 1] += character;
  }
  return pieces.map((piece, index) => `'${piece}${index < pieces.length - 1 ? "&" : ""}'`);
}

const line = (text: string): string => text.slice(0, CARD).padEnd(CARD);

/** One line, or several for a long string. */
function formatCard([key, value, comment]: Card): string {
  if (!/^[A-Z0-9_-]{1,32}$/.test(key)) throw new RangeError(`"${key}" is not a FITS keyword`);
  if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError(`${key} cannot hold ${value}`);
  let start = key.length > 8 ? `HIERARCH ${key} = ` : `${key.padEnd(8)}= `;
  const note = comment ? ` / ${printable(comment)}` : "";
  if (typeof value !== "string") {
    const scalar = typeof value === "boolean" ? (value ? "T" : "F") : String(value).toUpperCase();
    return line(start + scalar.padStart(20) + note);
  }
  const fields = quote(value, start.length - 10);
  let lines = "";
  for (let index = 0; index < fields.length; index++, start = "CONTINUE  ")
    lines += line(start + fields[index].padEnd(20) + (index === fields.length - 1 ? note : ""));
  return lines;
}

/** A whole header, END card and padding included. */
export function formatHeader(cards: readonly Card[]): string {
  let text = cards.map(formatCard).join("");
  if (text.length > CARD * cards.length && !cards.some(([key]) => key === "LONGSTRN"))
    text += formatCard(["LONGSTRN", "OGIP 1.0", "long strings go on in CONTINUE cards"]);
  return `${text}END`.padEnd(padded(text.length + CARD));
}
