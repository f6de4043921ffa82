// A grid as the catalogue shows it.
import { indices } from "../base/numbers.js";
import { METHODS, methodsFor } from "../interpolation/blend.js";
import { transformOf } from "../interpolation/geometry/axes.js";
import { cornersOf, simplexCount } from "../interpolation/geometry/mesh.js";
import { coverage, EXTRAPOLATIONS } from "../interpolation/geometry/space.js";
import type { Component } from "../irf/classes.js";
import { frameJson } from "../irf/json.js";
import { componentsOf, gridWarnings, type Grid } from "./grid.js";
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
}

export interface GridSummary {
  id: string;
  status: "ready";
  title: string;
  synthetic: boolean;
  revision: string;
  axes: AxisSummary[];
  node_count: number;
  components: Component[];
  warnings: string[];
}

export function summarizeGrid(grid: Grid): GridSummary {
  const ranges = coverage(grid.space);
  return {
    id: grid.id,
    status: "ready",
    title: grid.manifest.title ?? grid.id,
    synthetic: grid.manifest.synthetic ?? false,
    revision: grid.revision,
    axes: grid.space.axes.map((axis) => ({
      ...axis,
      unit: axisUnit(axis),
      transform: transformOf(axis),
      min: ranges[axis.name][0],
      max: ranges[axis.name][1],
    })),
    node_count: grid.nodes.length,
    components: componentsOf(grid),
    warnings: gridWarnings(grid),
  };
}

/** The named methods' simplices as node indices; each once, although a periodic mesh repeats them. */
function simplicesOf({ space: { mesh }, positions }: Grid): number[][] {
  const all = indices(simplexCount(mesh)).map((simplex) => cornersOf(mesh, simplex));
  const central = all.filter((corners) => corners.some((vertex) => vertex < mesh.nodeCount));
  const byNodes = central.map((corners) =>
    corners.map((vertex) => positions[vertex % mesh.nodeCount][0]).sort((a, b) => a - b),
  );
  return [...new Map(byNodes.map((nodes) => [nodes.join(), nodes])).values()];
}

export function describeGrid(grid: Grid): Record<string, unknown> {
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
    simplices: grid.space.axes.length <= 2 ? simplicesOf(grid) : undefined,
    methods: METHODS,
    extrapolations: EXTRAPOLATIONS,
    tables: Object.fromEntries(tables),
  };
}
