// Parsed JSON can take forty times the memory of its text, so it is measured first.
import { IrfError } from "../base/errors.js";
import { tooManyCells, tooManyRows, type TableOptions } from "./table.js";

/** An object or a list takes the memory of about this many plain cells. */
const CONTAINER_CELLS = 2;
const MAX_DEPTH = 1_000_000;
const [QUOTE, BACKSLASH, COMMA, NEWLINE] = ['"', "\\", ",", "\n"].map((sign) => sign.charCodeAt(0));
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [..."[]{}"].map((sign) => sign.charCodeAt(0));

/** Rows are the objects of the text itself, of its list, or of a list in its object. */
export function checkJsonSize(text: string, { maxRows = Infinity, maxCells = Infinity }: TableOptions): void {
  /** For the outermost three levels: the objects met in the open container, and whether that can hold the rows. */
  const [objects, holdsRows] = [
    [0, 0, 0],
    [true, false, false],
  ];
  for (let [at, depth, cells] = [0, 0, 0]; at < text.length; at++) {
    const sign = text.charCodeAt(at);
    if (sign === QUOTE) {
      for (let inner; ++at < text.length && (inner = text.charCodeAt(at)) !== QUOTE && inner !== NEWLINE;)
        if (inner === BACKSLASH) at++;
    } else if (sign === COMMA || (sign === NEWLINE && depth === 0)) cells++;
    else if (sign === CLOSE_LIST || sign === CLOSE_OBJECT) depth = Math.max(depth - 1, 0);
    else if (sign === OPEN_LIST || sign === OPEN_OBJECT) {
      if (sign === OPEN_OBJECT && depth < 3 && holdsRows[depth] && ++objects[depth] > maxRows)
        throw tooManyRows(maxRows);
      cells += CONTAINER_CELLS;
      if (++depth > MAX_DEPTH) throw new IrfError("invalid-file", "the JSON is nested too deeply");
      if (depth < 3) [objects[depth], holdsRows[depth]] = [0, sign === OPEN_LIST && (depth === 1 || !holdsRows[1])];
    }
    if (cells > maxCells) throw tooManyCells(maxCells);
  }
}
