// Parametric PSFs as tables of rings.
import type { ColumnLayout } from "./columns.js";
import { kernels } from "./compiled.js";
import { Arena, floatsAt, memory } from "./memory.js";

/**
 * Shape (TAIL_NUMBERS, terms, cells): w, a and p of each term. Its probability beyond the radius r is w exp(-a r²) if
 * p is 0, and else w (1 + a r²)^p.
 */
export type Tails = Float64Array;
export const TAIL_NUMBERS = 3;
/** The rings beyond this probability stay empty. */
export const LEAST_TAIL = 1e-30;

/** The sum of the PSFs as normalised densities of shape (cells, rings), and what each cell held within the rings. */
export function tabulateTails(
  psfs: readonly Tails[],
  { edges, widths, starts }: ColumnLayout,
): { values: Float32Array; totals: Float64Array } {
  const [cells, rings] = [starts.length, widths.length];
  const arena = new Arena();
  const squares = new Float64Array(rings + 2);
  for (let edge = 0; edge <= rings; edge++) squares[edge] = edges[edge] * edges[edge];
  const sets = Uint32Array.from(psfs.flatMap((tails) => [arena.put(tails), tails.length / (TAIL_NUMBERS * cells)]));
  const [values, totals] = [arena.reserve(4 * cells * rings), arena.reserve(8 * cells)];
  memory.bytes.fill(0, values, values + 4 * cells * rings);
  kernels.tabulateRings(
    values,
    totals,
    cells,
    arena.put(sets),
    psfs.length,
    arena.put(squares),
    arena.put(widths),
    rings,
    arena.reserve(squares.byteLength),
    LEAST_TAIL,
  );
  return { values: floatsAt(values, cells * rings), totals: memory.doubles.slice(totals / 8, totals / 8 + cells) };
}
