// `auto` on a grid: its preparation at load, and the step from a cell of positions to the nodes' templates.
import { sharedArray } from "../base/shared-memory.js";
import { autoWork, blendAuto, buildAutoModel, curvatureAt, type BlendWork } from "../interpolation/auto/auto.js";
import { blendThresholds, estimateThresholds } from "../interpolation/auto/energy-shift.js";
import type { Curvature } from "../interpolation/auto/model.js";
import { blendBeyond, pdfsBeyond, thresholdChange } from "../interpolation/beyond/beyond.js";
import type { Move } from "../interpolation/beyond/trend.js";
import { METHODS, type Blend } from "../interpolation/blend.js";
import { airMassOf } from "../interpolation/geometry/air-mass.js";
import type { Stencil } from "../interpolation/geometry/curvature.js";
import {
  buildSmoothSpace,
  nearestNeighbours,
  stencilAt,
  type SmoothSpace,
} from "../interpolation/geometry/smooth-space.js";
import { locatePlace, type Place } from "../interpolation/geometry/step.js";
import type { Component } from "../irf/classes.js";
import type { Point } from "../irf/gadf/position.js";
import type { Grid, GridComponent } from "./grid.js";
import { completeStack } from "./missing.js";
import { placeOf } from "./nodes.js";
import { resolveTwins, twinsFor } from "./point.js";

export type StackedComponent = Omit<GridComponent, "auto" | "curvatures" | "errorRates">;
type StackedGrid = Omit<Grid, "sites" | "smooth" | "stencils" | "areaCalibration" | "components"> & {
  components: Partial<Record<Component, StackedComponent>>;
};
type Nodes = Pick<Grid, "positions" | "nodes">;

/** How many positions may give a template the shape of its missing bins: all that a cell or a stencil can hold. */
const MOST_DONORS = 64;

export function airMassAt({ scaling: { zenith } }: SmoothSpace, point: Point): number {
  return zenith?.followed ? airMassOf(zenith, point[zenith.axis.name]) : 1;
}

/** A node's curvature from its position's stencil. Of twins among the neighbours, it uses those on its own side. */
export function nodeCurvature(
  grid: Nodes,
  { stack, auto }: Pick<GridComponent, "stack" | "auto">,
  node: number,
  stencil: Stencil,
): Curvature {
  const byNode = stencil.map((entry) => ({ ...entry, node: twinsFor(grid, entry.node, grid.nodes[node].point)[0] }));
  return curvatureAt(stack, auto, node, byNode);
}

/** The other nodes, nearest first. */
function nearestNodes(smooth: SmoothSpace, positions: number[][], node: number): number[] {
  const position = positions.findIndex((twins) => twins.includes(node));
  const near = nearestNeighbours(smooth, position, MOST_DONORS).sort(
    (a, b) => Math.hypot(...a.offset) - Math.hypot(...b.offset),
  );
  return [...new Set(near.flatMap((other) => positions[other.node]))].filter((other) => other !== node);
}

export function prepareAuto(grid: StackedGrid): Grid {
  const { space, positions, nodes } = grid;
  const smooth = buildSmoothSpace(space.axes, space.nodes);
  const nearest = (node: number): number[] => nearestNodes(smooth, positions, node);
  const top = grid.components.aeff?.frame.axes[0].hi.at(-1) ?? Infinity;
  const whole = Object.entries(grid.components).map(
    ([name, stacked]) =>
      [name, { ...stacked, stack: completeStack(stacked.frame, stacked.stack, nearest, top) }] as const,
  );
  const aeff = whole.find(([name]) => name === "aeff")?.[1];
  const stencils = positions.map((_, position) => stencilAt(smooth, position));
  const thresholds =
    aeff && "tables" in aeff.stack
      ? estimateThresholds(
          aeff.stack.tables.map(([area]) => area),
          aeff.frame.axes[0],
        )
      : [];
  const traits = nodes.map(({ point }, node) => ({
    threshold: thresholds[node] ?? 0,
    airMass: airMassAt(smooth, point),
  }));
  const components = whole.map(([name, stacked]): [string, GridComponent] => {
    const found = { ...stacked, auto: buildAutoModel(stacked.frame, stacked.stack, traits, nearest) };
    const curvatures = positions.flatMap((twins, position) =>
      twins.map((node) => nodeCurvature(grid, found, node, stencils[position])),
    );
    return [name, { ...found, curvatures, errorRates: METHODS.map(() => sharedArray(Float64Array, positions.length)) }];
  });
  const areaCalibration = sharedArray(Float64Array, 2 + (aeff?.frame.axes[0].lo.length ?? 0));
  return { ...grid, sites: positions, smooth, stencils, areaCalibration, components: Object.fromEntries(components) };
}

/** Every component of an answer asks for the same point, and more than once. */
const lastPlaces = new WeakMap<SmoothSpace, { values: readonly number[]; place: Place }>();

/** The cell of a point, and beyond the hull the step to it. Its nodes are positions. */
export function gridCell(grid: Grid, point: Point): Place {
  const [values, last] = [placeOf(grid, point), lastPlaces.get(grid.smooth)];
  if (last?.values.every((value, k) => value === values[k])) return last.place;
  const place = locatePlace(grid.smooth, values, (position) => grid.stencils[position]);
  lastPlaces.set(grid.smooth, { values, place });
  return place;
}

/** A place by nodes, with all that `auto` knows of them. */
export function moveTo(
  grid: Grid,
  { auto: model }: GridComponent,
  point: Point,
  { corners, step }: Place,
  curvatureOf: (node: number) => Curvature,
): Move {
  const templates = resolveTwins(grid, corners, point).map(({ node, weight, curvatureFactors }) => {
    const { threshold, airMass } = model.traits[node];
    return { node, weight, curvatureFactors, threshold, airMass, curvature: curvatureOf(node) };
  });
  const hullThreshold = blendThresholds(templates);
  const airMass = airMassAt(grid.smooth, point);
  if (!step)
    return { model, templates, trend: [], hullThreshold, hullAirMass: airMass, threshold: hullThreshold, airMass };
  return {
    model,
    templates,
    trend: resolveTwins(grid, step.logarithmic, point),
    hullThreshold,
    hullAirMass: airMassAt(grid.smooth, Object.fromEntries(grid.space.axes.map(({ name }, k) => [name, step.from[k]]))),
    threshold: hullThreshold + thresholdChange(model, resolveTwins(grid, step.linear, point)),
    airMass,
  };
}

export function blendMove({ stack }: GridComponent, move: Move): Blend {
  return move.trend.length ? blendBeyond(stack, move) : blendAuto(stack, move.model, move.templates, move.airMass);
}

/** What `blendMove` would have the kernels do, if they can do all of it. */
export function workOf({ stack }: GridComponent, move: Move): BlendWork | undefined {
  if (!move.trend.length) return autoWork(stack, move.model, move.templates, move.airMass);
  return "pdfs" in stack && !stack.integrals ? { pdf: pdfsBeyond(move, stack) } : undefined;
}
