// The cells of an estimate that lack data. For a PDF or a parametric PSF a cell is a column: `energy + energies * offset`.
import type { Weight } from "../geometry/weights.js";

/** By node: the cells without data, ascending. */
export type MissingCells = readonly Int32Array[];

export interface Gaps {
  /** The cells in which some of the templates in use have no data, and those in which none has any; both ascending. */
  some: number[];
  all: number[];
  /** The templates in use that lack any. */
  nodes: number[];
}

/** Of several lists of cells, ascending, those that are in all and those that are only in some. */
export function compareCells(lists: readonly ArrayLike<number>[]): Pick<Gaps, "some" | "all"> {
  const counts = new Uint32Array(Math.max(...lists.map((cells) => (cells.length ? cells[cells.length - 1] + 1 : 0))));
  for (const cells of lists) for (let at = 0; at < cells.length; at++) counts[cells[at]]++;
  const [some, all]: number[][] = [[], []];
  for (let cell = 0; cell < counts.length; cell++)
    if (counts[cell]) (counts[cell] === lists.length ? all : some).push(cell);
  return { some, all };
}

/** Undefined if the templates in use are complete. */
export function gapsOf(missing: MissingCells | undefined, weights: readonly Weight[]): Gaps | undefined {
  if (!missing) return undefined;
  const nodes = weights.map(({ node }) => node).filter((node) => missing[node].length);
  return nodes.length ? { ...compareCells(weights.map(({ node }) => missing[node])), nodes } : undefined;
}

/** The gaps of an average of estimates, which has data wherever one of them has. */
export function mergeGaps(parts: readonly (Gaps | undefined)[]): Gaps | undefined {
  const known = parts.filter((part) => part !== undefined);
  if (!known.length) return undefined;
  const { some, all } = compareCells(parts.map((part) => part?.all ?? []));
  const ascending = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  return {
    some: ascending([...some, ...known.flatMap((part) => part.some)]),
    all,
    nodes: ascending(known.flatMap(({ nodes }) => nodes)),
  };
}
