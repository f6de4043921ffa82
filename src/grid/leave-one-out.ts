// Estimate a node from the grid without it, and compare.
import { IrfError } from "../base/errors.js";
import { indices, sum } from "../base/numbers.js";
import { blend, isFillValue, type Method } from "../interpolation/blend.js";
import type { Stencil } from "../interpolation/geometry/curvature.js";
import { buildSmoothSpace, nearestNeighbours, stencilAt } from "../interpolation/geometry/smooth-space.js";
import { buildSpace, locate, spanFault } from "../interpolation/geometry/space.js";
import { locatePlace, type Place } from "../interpolation/geometry/step.js";
import type { Weight } from "../interpolation/geometry/weights.js";
import type { Component } from "../irf/classes.js";
import { irfDistance } from "../irf/distance.js";
import type { Irf } from "../irf/irf.js";
import { blendMove, moveTo, nodeCurvature } from "./auto.js";
import { requireComponent, type Grid, type GridComponent } from "./grid.js";
import { withoutGaps } from "./missing.js";
import { resolveTwins } from "./point.js";

/** A position as the grid without it sees it. All indices are the whole grid's positions. */
export interface Omission {
  position: number;
  linear: Weight[];
  nearest: Weight[];
  cell: Place;
  stencils: Map<number, Stencil>;
}

/** In a larger grid only this many neighbours are triangulated anew, which keeps the cost linear in its size. */
const NEIGHBOURHOOD = 64;

/** The positions that one is estimated from, ascending. */
function neighbourhood({ space: { axes, nodes, frame }, smooth }: Grid, position: number): number[] {
  const without = (all: number[]): number[] =>
    [...new Set(all)].filter((other) => other !== position).sort((a, b) => a - b);
  if (nodes.length <= NEIGHBOURHOOD) return without(indices(nodes.length));
  const near = without(nearestNeighbours(smooth, position, NEIGHBOURHOOD).map(({ node }) => node));
  // On an axis with few values, all near nodes may have the same one.
  const flat = spanFault(
    axes,
    near.map((other) => nodes[other]),
  );
  return flat ? without([...near, ...frame]) : near;
}

/** Undefined where the other positions do not surround this one, so that it would take extrapolation. */
export function omitPosition(grid: Grid, position: number): Omission | undefined {
  const { axes, nodes } = grid.space;
  const kept = neighbourhood(grid, position);
  if (kept.length < 2) return undefined;
  const others = kept.map((other) => nodes[other]);
  const inGrid = <T extends { node: number }>(entries: T[]): T[] =>
    entries.map((entry) => ({ ...entry, node: kept[entry.node] }));
  try {
    const space = buildSpace(axes, others, true);
    const [linear, nearest] = [false, true].map((single) =>
      inGrid(locate(space, nodes[position], "none", single).weights),
    );
    const smooth = buildSmoothSpace(axes, others, grid.smooth.scaling);
    const stencils = new Map<number, Stencil>();
    const place = locatePlace(smooth, nodes[position], (corner) => {
      const stencil = inGrid(stencilAt(smooth, corner));
      stencils.set(kept[corner], stencil);
      return stencil;
    });
    const step = place.step && {
      ...place.step,
      linear: inGrid(place.step.linear),
      logarithmic: inGrid(place.step.logarithmic),
    };
    return { position, linear, nearest, cell: { ...place, corners: inGrid(place.corners), step }, stencils };
  } catch (error) {
    if (error instanceof IrfError) return undefined;
    throw error;
  }
}

function templateAt(found: GridComponent, node: number): Irf {
  return { ...found.frame, data: blend(found.stack, [{ node, weight: 1 }], "nearest").data };
}

/** The error of one method at one of the omitted position's nodes; NaN where there is nothing to compare. */
export function omissionError(
  grid: Grid,
  omission: Omission,
  component: Component,
  method: Method,
  node: number,
): number {
  const found = requireComponent(grid, component);
  const { stack } = found;
  const { point } = grid.nodes[node];
  const stencilOf = (corner: number): Stencil =>
    [...omission.stencils].find(([position]) => grid.positions[position].includes(corner))?.[1] ?? [];
  const { data, gaps } =
    method === "auto"
      ? blendMove(
          found,
          moveTo(grid, found, point, omission.cell, (corner) => nodeCurvature(grid, found, corner, stencilOf(corner))),
        )
      : blend(stack, resolveTwins(grid, method === "nearest" ? omission.nearest : omission.linear, point), method);
  const aeff = grid.components.aeff && templateAt(grid.components.aeff, node);
  return irfDistance(
    { ...found.frame, data },
    withoutGaps(templateAt(found, node), gaps),
    aeff,
    (cut) => "tables" in stack && isFillValue(stack, cut),
  );
}

/** The mean of the numbers that are not NaN; NaN if there are none. */
export function meanOfKnown(values: readonly number[]): number {
  const known = values.filter((value) => !Number.isNaN(value));
  return sum(known) / known.length;
}
