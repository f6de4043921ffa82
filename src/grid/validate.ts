import { indices, rounded, wrap } from "../base/numbers.js";
import { methodsFor, type Method } from "../interpolation/blend.js";
import { fromCoordinate } from "../interpolation/geometry/axes.js";
import { cornersOf, simplexCount } from "../interpolation/geometry/mesh.js";
import { CLASSES, type Component } from "../irf/classes.js";
import { DISTANCE_MEASURES } from "../irf/distance.js";
import type { Point } from "../irf/gadf/position.js";
import { gridCell } from "./auto.js";
import { expectedError } from "./expected-error.js";
import { componentsOf, requireComponent, type Grid, type GridNode } from "./grid.js";
import { meanOfKnown, omissionError, omitPosition } from "./leave-one-out.js";

export interface MethodValidation {
  mean: number | null;
  max: number | null;
  /** By node; null for one that the others do not surround. */
  errors: (number | null)[];
}

export interface ComponentValidation {
  measure: string;
  /** The method with the least mean error. */
  best: Method | null;
  methods: Partial<Record<Method, MethodValidation>>;
}

export interface Validation {
  grid: string;
  revision: string;
  nodes: GridNode[];
  components: Partial<Record<Component, ComponentValidation>>;
  /** Where one more simulation would help most; null for a grid of one node. */
  simulate_next: Point | null;
  warnings: string[];
}

function summarize(errors: number[]): MethodValidation {
  const shown = (error: number): number | null => (Number.isFinite(error) ? rounded(error, 4) : null);
  return {
    mean: shown(meanOfKnown(errors)),
    max: shown(Math.max(...errors.filter(Number.isFinite))),
    errors: errors.map(shown),
  };
}

/** Of the midpoints between neighbouring nodes, the one where `auto` is expected to be worst; else the most remote. */
function simulateNext(grid: Grid): Point | null {
  const { axes, mesh } = grid.space;
  const [component] = componentsOf(grid);
  const pairs = indices(simplexCount(mesh))
    .map((simplex) => cornersOf(mesh, simplex))
    .flatMap((corners) => corners.flatMap((a, k) => corners.slice(k + 1).map((b) => [a, b])));
  const edges = new Map(pairs.filter(([a]) => a < mesh.nodeCount).map((pair) => [pair.join(), pair]));
  let [best, worst]: [Point | null, number] = [null, -1];
  for (const [a, b] of edges.values()) {
    const point = Object.fromEntries(
      axes.map((axis, k) => {
        const value = fromCoordinate(axis, (mesh.vertices[a][k] + mesh.vertices[b][k]) / 2);
        return [axis.name, rounded(axis.period ? wrap(value, axis.period) : value, 4)];
      }),
    );
    const cell = gridCell(grid, point);
    const need = expectedError(grid, component, "auto", cell) ?? cell.remoteness;
    if (need > worst) [best, worst] = [point, need];
  }
  return best;
}

/** Leave each node out in turn, and score every method on every component against it. */
export function validateGrid(grid: Grid): Validation {
  const omissions = grid.positions.map((_, position) => omitPosition(grid, position));
  const components = componentsOf(grid).map((component): [Component, ComponentValidation] => {
    const { frame } = requireComponent(grid, component);
    const methods = methodsFor(frame.class).map((method) => {
      const errors = omissions.flatMap((omission, position) =>
        grid.positions[position].map((node) =>
          omission ? omissionError(grid, omission, component, method, node) : NaN,
        ),
      );
      return [method, summarize(errors)] as const;
    });
    const ranked = methods
      .filter(([, { mean }]) => mean !== null)
      .sort(([, a], [, b]) => Number(a.mean) - Number(b.mean));
    return [
      component,
      {
        measure: DISTANCE_MEASURES[CLASSES[frame.class].kind],
        best: ranked[0]?.[0] ?? null,
        methods: Object.fromEntries(methods),
      },
    ];
  });
  return {
    grid: grid.id,
    revision: grid.revision,
    nodes: grid.nodes,
    components: Object.fromEntries(components),
    simulate_next: simulateNext(grid),
    warnings: omissions.some(Boolean)
      ? []
      : ["no node lies between others, so none can be left out; the grid is too small to tell its errors"],
  };
}
