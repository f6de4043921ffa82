// What was simulated. Every template is made whole at load, and its mask tells the cells that hold stand-ins.
// For a PDF or a parametric PSF a cell is a column: `energy + energies * offset`.
import type { Weight } from "../geometry/weights.js";

export const SIMULATED = 0;
/** A PDF without events, below the threshold or by chance. An exported table does not warn of it. */
export const EMPTY = 1;
/** Beyond or within the simulated range, where there should have been data. */
export const MISSING = 2;

/** By node, shape (cells). */
export type Mask = readonly Uint8Array[];

export interface Gaps {
  /** The cells that are missing in some of the templates in use, and those missing in all; both ascending. */
  some: number[];
  all: number[];
  /** The templates in use that lack any. */
  nodes: number[];
}

/** Undefined if none of these nodes has a missing cell. */
export function gapsOf(mask: Mask | undefined, used: readonly number[]): Gaps | undefined {
  const nodes = used.filter((node) => mask?.[node].includes(MISSING));
  if (!mask || !nodes.length) return undefined;
  const gaps: Gaps = { some: [], all: [], nodes };
  const tables = nodes.map((node) => mask[node]);
  for (let cell = 0; cell < tables[0].length; cell++) {
    let count = 0;
    for (let k = 0; k < tables.length; k++) if (tables[k][cell] === MISSING) count++;
    if (count) (count === used.length ? gaps.all : gaps.some).push(cell);
  }
  return gaps;
}

/** In place: 0 in the cells that none of these nodes has simulated. */
export function applyMask(columns: readonly Float32Array[], mask: Mask, used: readonly number[]): void {
  const [first, ...others] = used.map((node) => mask[node]);
  for (let cell = 0; cell < first.length; cell++)
    if (first[cell] && others.every((other) => other[cell])) for (const column of columns) column[cell] = 0;
}

/** Shape (cells): the share of the weight that lies on stand-ins. Undefined if that is none. */
export function standInShares(mask: Mask | undefined, weights: readonly Weight[]): Float32Array | undefined {
  if (!mask) return undefined;
  const shares = new Float32Array(mask[0].length);
  const total = weights.reduce((sum, { weight }) => sum + Math.abs(weight), 0);
  for (const { node, weight } of weights) {
    const [own, share] = [mask[node], Math.abs(weight) / total];
    for (let cell = 0; cell < shares.length; cell++) if (own[cell]) shares[cell] += share;
  }
  return shares;
}
