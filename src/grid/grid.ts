import { IrfError } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import type { AutoModel, Curvature } from "../interpolation/auto/model.js";
import type { Stencil } from "../interpolation/geometry/curvature.js";
import type { SmoothSpace } from "../interpolation/geometry/smooth-space.js";
import { isFillValue, type Stack } from "../interpolation/blend.js";
import type { Space } from "../interpolation/geometry/space.js";
import { CLASSES, COMPONENTS, type Component } from "../irf/classes.js";
import type { Point } from "../irf/gadf/position.js";
import type { IrfFrame, IrfSet, Keywords } from "../irf/irf.js";
import type { Manifest } from "./manifest.js";

export interface GridNode {
  /** Every axis; twins also have `azimuth`. */
  point: Point;
  files: string[];
}

/** One component at all nodes. The arrays are indexed by node. */
export interface GridComponent {
  /** Its keywords are those that all nodes share. */
  frame: IrfFrame;
  stack: Stack;
  auto: AutoModel;
  curvatures: Curvature[];
  /** For each of `METHODS`, shape (positions); filled in by whichever thread first needs a method's expected error. Empty in a view that has none. */
  errorRates: Float64Array[];
  /** Of an area: the relative statistical error of each cell, for the templates that state it. */
  noise?: (Float32Array | undefined)[];
  keywords: Keywords[];
  files: string[];
  warnings: Warning[];
}

/** A loaded, checked grid. Plain data; its tables are in shared memory, so workers get it without a copy. */
export interface Grid {
  id: string;
  /** A hash of the manifest and the template files. */
  revision: string;
  manifest: Omit<Manifest, "templates">;
  nodes: GridNode[];
  /** The conditions that all templates state although they are no axes, with each file's value, in the nodes' order. */
  stated?: Record<string, number[]>;
  /** For each node of `space`, the index of its grid node, or of its twins. */
  positions: number[][];
  /** For each position, where the templates are observed runs: a label that those of one target or night share. */
  series?: number[];
  /** @deprecated The same as `positions`. */
  sites: number[][];
  space: Space;
  /** The geometry of `auto`, over the same positions, and each position's stencil. */
  smooth: SmoothSpace;
  stencils: Stencil[];
  /** The factor of the area's error, how many nodes it rests on, then its floor by energy; filled in on first need. */
  areaCalibration: Float64Array;
  components: Partial<Record<Component, GridComponent>>;
  /** Why a component that some files hold is not served. */
  dropped: Partial<Record<Component, string>>;
  /** About the grid as a whole; each component has its own as well. */
  warnings: Warning[];
}

export function componentsOf(grid: Grid): Component[] {
  return COMPONENTS.filter((component) => grid.components[component]);
}

export function requireComponent(grid: Grid, component: Component): GridComponent {
  const found = grid.components[component];
  if (found) return found;
  const cause = grid.dropped[component] ? ` (${grid.dropped[component]})` : "";
  throw new IrfError(
    "not-found",
    `the grid "${grid.id}" has no ${component}${cause}; it has ${componentsOf(grid).join(", ")}`,
  );
}

/** No event passes a gammaness cut of 1, so it can only be a fill value. */
export const DEFAULT_FILL_VALUES: Partial<Record<Component, number>> = { gh_cuts: 1 };

/** Whether a cut stands for "none was found"; by the defaults, if the grid lacks the component. */
export function isFillCut(grid: Grid, component: Component, cut: number): boolean {
  const stack = grid.components[component]?.stack;
  return isFillValue(stack && "tables" in stack ? stack : { fill: DEFAULT_FILL_VALUES[component] }, cut);
}

export function hasTwins(grid: Pick<Grid, "positions" | "nodes">): boolean {
  return grid.positions.length < grid.nodes.length;
}

/** One line for each component that is not served. */
export function droppedWarnings(grid: Grid): Warning[] {
  return Object.entries(grid.dropped).map(([component, cause]) =>
    warning("component-dropped", `${component} is not served: ${cause}`),
  );
}

/** All that was noticed while loading. */
export function gridWarnings(grid: Grid): Warning[] {
  return [
    ...grid.warnings,
    ...droppedWarnings(grid),
    ...Object.values(grid.components).flatMap(({ warnings }) => warnings),
  ];
}

/** A cut that the manifest calls a fill value becomes infinity, which is "no cut" everywhere. */
export function withoutFill(grid: Grid, irfs: IrfSet): IrfSet {
  const plain = { ...irfs };
  for (const irf of Object.values(irfs)) {
    const { component, kind } = CLASSES[irf.class];
    if (kind === "cut" && grid.components[component])
      plain[component] = {
        ...irf,
        data: [irf.data[0].map((cut) => (isFillCut(grid, component, cut) ? Infinity : cut))],
      };
  }
  return plain;
}
