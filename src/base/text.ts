import { warning } from "./warnings.js";
import { IrfError } from "./errors.js";

/** Unicode by its byte-order mark or its zero bytes; what is not valid UTF-8 is taken as Windows-1252. */
export function detectEncoding(start: Uint8Array): string {
  const [a, b, c, d] = start;
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && start.length > 3)) {
    throw new IrfError("invalid-file", "the text is UTF-32 or binary; save it as UTF-8");
  }
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || a === 0) return "utf-16be";
  try {
    // `stream` lets a sample end in the middle of a character.
    new TextDecoder("utf-8", { fatal: true }).decode(start, { stream: true });
    return "utf-8";
  } catch {
    return "windows-1252";
  }
}

/** The warning for a file that `detectEncoding` takes as Windows-1252: in another code page, its letters come out wrong. */
export function guessedEncoding(file: string): string {
  return warning("text-encoding", `${file} is not UTF-8, so its text was read as Windows-1252; save it as UTF-8`);
}

/** The text of a file that a person saved, with "\n" line ends and no byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const text = new TextDecoder(detectEncoding(bytes)).decode(bytes);
  return text.replace(/^\uFEFF+/, "").replace(/\r+\n|\r/g, "\n");
}

/** "a, b, c and 4 more", for messages. */
export function listed(items: readonly (string | number)[], most = 8): string {
  const rest = items.length - most;
  return items.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
