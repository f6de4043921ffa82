import type { GridAxis } from "./axes.js";
import type { Cells } from "./cells.js";

/** A grid's nodes, and the cells between them. */
export interface Space {
  axes: GridAxis[];
  /** Shape (nodes, axes), in the axes' own units. */
  nodes: number[][];
  /** The nodes in the named methods' coordinates. */
  points: number[][];
  /** For each coordinate, the nodes' range, and the typical distance between neighbours. */
  spans: number[];
  steps: number[];
  /** Over the named methods' coordinates. Their hull is "inside" for every method. */
  cells: Cells;
  /** A few nodes, far apart, that span all axes. */
  frame: number[];
}
