// The memory that a grid holds. The sizes are those of 64-bit V8 and Node, for data that came from another thread.
import type { Grid } from "../grid/grid.js";

const WORD = 8;
const [NUMBER_BYTES, STRING_BYTES, ARRAY_BYTES, OBJECT_BYTES, VIEW_BYTES] = [16, 24, 48, 56, 104];
/** A buffer's object and Node's records of it. */
const BUFFER_BYTES = 300;
/** The edges and stencils that a thread works out when it needs them. */
const LAZY_NODE_BYTES = 512;
/** A thread keeps the logarithms of the areas that it has blended, and of the rates that it has extrapolated. */
const LAZY_CELL_BYTES = [
  ["aeff", 8],
  ["bkg", 4],
] as const;

export interface GridSize {
  /** Tables in shared memory. */
  shared: number;
  /** What each thread that uses the grid has a copy of, or makes for itself. */
  perThread: number;
}

const measured = new WeakMap<Grid, GridSize>();

/** Note a size that another thread has measured, as that takes long for a large grid. */
export function withSize(grid: Grid, size: GridSize): Grid {
  measured.set(grid, size);
  return grid;
}

export function sizeOfGrid(grid: Grid): GridSize {
  return measured.get(grid) ?? measure(grid);
}

function measure(grid: Grid): GridSize {
  const size = { shared: 0, perThread: grid.nodes.length * LAZY_NODE_BYTES };
  const seen = new Set<object>();
  const visit = (data: unknown): void => {
    if (typeof data === "number") size.perThread += Number.isInteger(data) ? 0 : NUMBER_BYTES;
    else if (typeof data === "string") size.perThread += STRING_BYTES + data.length;
    if (typeof data !== "object" || data === null || seen.has(data)) return;
    seen.add(data);
    if (ArrayBuffer.isView(data)) {
      size.perThread += VIEW_BYTES;
      visit(data.buffer);
    } else if (data instanceof SharedArrayBuffer || data instanceof ArrayBuffer) {
      size.perThread += BUFFER_BYTES;
      size[data instanceof ArrayBuffer ? "perThread" : "shared"] += data.byteLength;
    } else {
      const parts: unknown[] = data instanceof Map ? [...data].flat() : Object.values(data);
      size.perThread += (Array.isArray(data) ? ARRAY_BYTES : OBJECT_BYTES) + WORD * parts.length;
      parts.forEach(visit);
    }
  };
  visit(grid);
  for (const [component, bytes] of LAZY_CELL_BYTES) {
    const stack = grid.components[component]?.stack;
    for (const [{ length }] of stack && "tables" in stack ? stack.tables : [])
      size.perThread += bytes * length + VIEW_BYTES + BUFFER_BYTES;
  }
  return size;
}
