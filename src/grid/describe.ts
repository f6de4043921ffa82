// A grid as the catalogue shows it.
import { remarksOf, type Remarks } from "../base/warnings.js";
import { METHODS, methodsFor } from "../interpolation/blend.js";
import { transformOf } from "../interpolation/geometry/axes.js";
import { reachAlong } from "../interpolation/geometry/reach.js";
import { coverage, EXTRAPOLATIONS, mapSimplices } from "../interpolation/geometry/space.js";
import type { Component } from "../irf/classes.js";
import { frameJson, type FrameJson } from "../irf/json.js";
import { componentsOf, gridWarnings, type Grid } from "./grid.js";
import { extrapolationOn } from "./locate.js";
import { axisUnit } from "./manifest.js";

export interface AxisSummary {
  name: string;
  unit: string;
  /** That of the named methods. */
  transform: string;
  period?: number;
  max_extrapolation?: number;
  min: number;
  max: number;
  /** The least and greatest value that `extrapolation=auto` answers. */
  reach: [number, number];
}

export interface GridSummary extends Remarks {
  id: string;
  status: "ready";
  title: string;
  synthetic: boolean;
  revision: string;
  axes: AxisSummary[];
  node_count: number;
  components: Component[];
}

export function summarizeGrid(grid: Grid): GridSummary {
  const ranges = coverage(grid.space);
  return {
    id: grid.id,
    status: "ready",
    title: grid.manifest.title ?? grid.id,
    synthetic: grid.manifest.synthetic ?? false,
    revision: grid.revision,
    axes: grid.space.axes.map((axis, k) => ({
      ...axis,
      unit: axisUnit(axis),
      transform: transformOf(axis),
      min: ranges[axis.name][0],
      max: ranges[axis.name][1],
      reach: reachAlong(grid.smooth, grid.space.nodes, k),
    })),
    node_count: grid.nodes.length,
    components: componentsOf(grid),
    ...remarksOf(gridWarnings(grid)),
  };
}

export interface GridDetails extends GridSummary, Pick<Grid["manifest"], "description" | "site" | "geomagnetic"> {
  nodes: Grid["nodes"];
  simplices?: number[][];
  methods: readonly string[];
  extrapolations: readonly string[];
  /** For requests that name none. */
  extrapolation: string;
  tables: Record<string, FrameJson & { methods: readonly string[] }>;
}

export function describeGrid(grid: Grid): GridDetails {
  const { description, site, geomagnetic } = grid.manifest;
  const tables = Object.entries(grid.components).map(
    ([component, { frame }]) => [component, { ...frameJson(frame), methods: methodsFor(frame.class) }] as const,
  );
  return {
    ...summarizeGrid(grid),
    description,
    site,
    geomagnetic,
    nodes: grid.nodes,
    simplices: mapSimplices(grid.space)?.map((corners) => corners.map((position) => grid.positions[position][0])),
    methods: METHODS,
    extrapolations: EXTRAPOLATIONS,
    extrapolation: extrapolationOn(grid),
    tables: Object.fromEntries(tables),
  };
}
