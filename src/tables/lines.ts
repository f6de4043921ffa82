import { checkpoint } from "../base/checkpoint.js";
import { detectEncoding } from "../base/text.js";
import type { ByteReader } from "./bytes.js";
import { invalid } from "./table.js";

const PIECE_BYTES = 1 << 16;
const MAX_LINE_LENGTH = 1 << 20;

/** The text of a stream in any common encoding, in pieces. */
async function* decodePieces(bytes: ByteReader): AsyncGenerator<string> {
  const decoder = new TextDecoder(detectEncoding(await bytes.peek(PIECE_BYTES)));
  // Files that were joined have byte-order marks inside; DOS editors end with Ctrl-Z.
  const clean = (text: string): string => text.replaceAll("\uFEFF", "").replaceAll("\u001a", "");
  for await (const piece of bytes.pieces(PIECE_BYTES)) yield clean(decoder.decode(piece, { stream: true }));
  yield decoder.decode();
}

/** Whole lines, a batch at a time, whichever way they end. */
export async function* lineBatches(bytes: ByteReader): AsyncGenerator<string[]> {
  let rest = "";
  for await (const piece of decodePieces(bytes)) {
    checkpoint();
    const text = rest + piece;
    // A final "\r" may be the first half of a line end.
    const end = text.length - (text.endsWith("\r\r") ? 2 : text.endsWith("\r") ? 1 : 0);
    const lines = text.slice(0, end).split(text.includes("\r") ? /\r{0,2}\n|\r/ : "\n");
    rest = lines.pop() + text.slice(end);
    if (rest.length > MAX_LINE_LENGTH) throw invalid(`a line is longer than ${MAX_LINE_LENGTH} characters`);
    yield lines;
  }
  if (rest) yield [rest.replace(/\r+$/, "")];
}
