// What a chart is, and what it is given to draw.
import type uPlot from "uplot";
import type { Values } from "../../api/common.js";
import type { AxisSpec } from "./axes.js";

export interface Curve {
  /** A curve without one is left out of the reading. */
  label: string;
  /** The name of a CSS variable. */
  colour: string;
  x: number[];
  y: Values;
  /** The faint ones are read together, as a range. */
  style?: "dashed" | "dotted" | "faint";
  /** Drawn thin, so that the curve under it still shows. */
  overlaid?: boolean;
  /** In ln, for each value: drawn as a band. */
  errors?: Values;
  /** Each value holds until the next x. */
  stepped?: boolean;
}

export interface Bin {
  index: number;
  name: string;
  remarks: string[];
}

export interface Drawing {
  curves: Curve[];
  xRange: [number, number];
  /** Ranges of x to veil, such as the energies below the threshold. Their values do not set the y range. */
  veiled?: [number, number][];
  /** The y axis need go no lower. */
  floor?: number;
  /** Paints under the curves. */
  backdrop?: (plot: uPlot) => void;
  /** The reading at x and y, in place of the curves'. */
  probe?: (x: number, y: number | undefined) => Node[];
  /** Where all curves have one value for each of the same bins: the bin that holds x. */
  binAt?: (x: number) => Bin | undefined;
  /** The x that is read while no cursor is on the plot. */
  rest: number;
}

export interface ChartSpec {
  title: string;
  remark?: string;
  x: AxisSpec;
  y: AxisSpec;
  formatX: (value: number) => string;
  formatY: (value: number | null) => string;
  /** What to say when no curve has a value. */
  empty?: string;
  /** Charts of one group share their cursor. */
  group: string;
  /** A click, or Enter, on the value of this index. */
  pick?: (index: number) => void;
}
