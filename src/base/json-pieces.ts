import { pace } from "./turns.js";

const ITEMS_A_PIECE = 200;

/** `JSON.stringify(document)` in pieces, with turns of the event loop within its long arrays. */
export async function* jsonPieces(document: object): AsyncGenerator<string> {
  let before = "{";
  for (const [key, value] of Object.entries(document)) {
    if (value === undefined) continue;
    before += `${JSON.stringify(key)}:`;
    if (Array.isArray(value) && value.length) {
      for (let first = 0; first < value.length; first += ITEMS_A_PIECE) {
        yield (first ? "," : `${before}[`) + JSON.stringify(value.slice(first, first + ITEMS_A_PIECE)).slice(1, -1);
        await pace();
      }
      yield "]";
    } else yield before + JSON.stringify(value);
    before = ",";
  }
  yield before === "{" ? "{}" : "}";
}
