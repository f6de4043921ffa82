// Estimate a node from the grid without it, and compare.
import { unlessRefused } from "../base/errors.js";
import { indices, sum } from "../base/numbers.js";
import type { Move } from "../interpolation/beyond/trend.js";
import { blend, isFillValue, type Blend, type Method } from "../interpolation/blend.js";
import type { Stencil } from "../interpolation/geometry/curvature.js";
import { reachFault } from "../interpolation/geometry/reach.js";
import {
  buildSmoothSpace,
  nearestNeighbours,
  stencilAt,
  type SmoothSpace,
} from "../interpolation/geometry/smooth-space.js";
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
import { distance } from "../interpolation/geometry/matrix.js";

/** A position as the grid without it sees it. All indices are the whole grid's positions. */
export interface Placement {
  position: number;
  cell: Place;
  stencils: Map<number, Stencil>;
}

/** One that the others surround, so that the named methods have weights for it too. */
export interface Omission extends Placement {
  linear: Weight[];
  nearest: Weight[];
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

function inGrid<T extends { node: number }>(kept: readonly number[], entries: readonly T[]): T[] {
  return entries.map((entry) => ({ ...entry, node: kept[entry.node] }));
}

/** `smooth` is over the `kept` positions. */
function placeAmong({ space }: Grid, kept: readonly number[], smooth: SmoothSpace, position: number): Placement {
  const stencils = new Map<number, Stencil>();
  const { step, ...cell } = locatePlace(smooth, space.nodes[position], (corner) => {
    const stencil = inGrid(kept, stencilAt(smooth, corner));
    stencils.set(kept[corner], stencil);
    return stencil;
  });
  const beyond = step && { ...step, linear: inGrid(kept, step.linear), logarithmic: inGrid(kept, step.logarithmic) };
  return { position, cell: { ...cell, corners: inGrid(kept, cell.corners), step: beyond }, stencils };
}

/** Undefined where the other positions do not surround this one, so that it would take extrapolation. */
export function omitPosition(grid: Grid, position: number): Omission | undefined {
  const { axes, nodes } = grid.space;
  const kept = neighbourhood(grid, position);
  if (kept.length < 2) return undefined;
  const others = kept.map((other) => nodes[other]);
  return unlessRefused(() => {
    const space = buildSpace(axes, others, true);
    const [linear, nearest] = [false, true].map((single) =>
      inGrid(kept, locate(space, nodes[position], "none", single).weights),
    );
    return {
      ...placeAmong(grid, kept, buildSmoothSpace(axes, others, grid.smooth.scaling), position),
      linear,
      nearest,
    };
  });
}

function placeWithinReach(grid: Grid, kept: readonly number[], position: number): Placement | undefined {
  const { axes, nodes } = grid.space;
  const others = kept.map((other) => nodes[other]);
  if (kept.length < 2 || spanFault(axes, others)) return undefined;
  const smooth = buildSmoothSpace(axes, others, grid.smooth.scaling);
  return reachFault(smooth, nodes[position]) ? undefined : placeAmong(grid, kept, smooth, position);
}

/** Undefined where `extrapolation=auto` does not reach this position from the others. */
export function omitOutermost(grid: Grid, position: number): Placement | undefined {
  return placeWithinReach(grid, neighbourhood(grid, position), position);
}

/** Without all of its series. Undefined where `extrapolation=auto` does not reach it from the others. */
export function omitSeries(grid: Grid, series: readonly number[], position: number): Placement | undefined {
  const { points } = grid.smooth;
  const apart = (other: number): number => distance(points[other], points[position]);
  const others = indices(series.length).filter((other) => series[other] !== series[position]);
  return placeWithinReach(grid, others.sort((a, b) => apart(a) - apart(b)).slice(0, NEIGHBOURHOOD), position);
}

export function templateAt(found: GridComponent, node: number): Irf {
  return { ...found.frame, data: blend(found.stack, [{ node, weight: 1 }], "nearest").data };
}

/** `auto`'s way to one of the omitted position's nodes. */
export function omittedMove(grid: Grid, found: GridComponent, { cell, stencils }: Placement, node: number): Move {
  const stencilOf = (corner: number): Stencil =>
    [...stencils].find(([position]) => grid.positions[position].includes(corner))?.[1] ?? [];
  const { point } = grid.nodes[node];
  return moveTo(grid, found, point, cell, (corner) => nodeCurvature(grid, found, corner, stencilOf(corner)));
}

/** One method's estimate for one of the omitted position's nodes. */
export function omittedBlend(
  grid: Grid,
  omission: Omission,
  component: Component,
  method: Method,
  node: number,
): Blend {
  const found = requireComponent(grid, component);
  if (method === "auto") return blendMove(found, omittedMove(grid, found, omission, node));
  const weights = method === "nearest" ? omission.nearest : omission.linear;
  return blend(found.stack, resolveTwins(grid, weights, grid.nodes[node].point), method);
}

/** The error of an estimate for a node; NaN where there is nothing to compare. */
export function errorAt(grid: Grid, component: Component, node: number, { data, gaps }: Blend): number {
  const found = requireComponent(grid, component);
  const { stack } = found;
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
