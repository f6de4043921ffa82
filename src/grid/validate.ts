import { rounded, wrap } from "../base/numbers.js";
import { warning } from "../base/warnings.js";
import { methodsFor, type Method } from "../interpolation/blend.js";
import { fromCoordinate } from "../interpolation/geometry/axes.js";
import { gapsAt } from "../interpolation/geometry/gaps.js";
import { CLASSES, type Component } from "../irf/classes.js";
import { DISTANCE_MEASURES } from "../irf/distance.js";
import type { Point } from "../irf/gadf/position.js";
import type { IrfSet } from "../irf/irf.js";
import { gridCell } from "./auto.js";
import { COUNTS_MEASURES, countsErrors, type CountsMeasure, type Response } from "./counts-error.js";
import { expectedError } from "./expected-error.js";
import { componentsOf, requireComponent, type Grid, type GridComponent, type GridNode } from "./grid.js";
import { errorAt, meanOfKnown, omitPosition, omittedBlend, templateAt, type Omission } from "./leave-one-out.js";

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
  /** Of a Crab-like source, through aeff and edisp: bin by bin, and in all. Absent without an aeff. */
  counts?: ComponentValidation;
  total_counts?: ComponentValidation;
  /** Where one more simulation would help most; null for a grid of one node. */
  simulate_next: Point | null;
  warnings: string[];
}

/** What one position adds to a validation. Plain data, so that it can come from any thread. */
export interface ValidationStep {
  /** For each of the position's nodes, NaN where there is nothing to compare; undefined if it cannot be left out. */
  errors?: Partial<Record<Component | CountsMeasure, Partial<Record<Method, number[]>>>>;
  /** Places for one more simulation, each with `auto`'s expected error there, or else its remoteness. */
  gaps: { point: Point; need: number }[];
}

function summarize(errors: number[]): MethodValidation {
  const shown = (error: number): number | null => (Number.isFinite(error) ? rounded(error, 4) : null);
  return {
    mean: shown(meanOfKnown(errors)),
    max: shown(Math.max(...errors.filter(Number.isFinite))),
    errors: errors.map(shown),
  };
}

function gapsOf(grid: Grid, position: number): ValidationStep["gaps"] {
  const { axes, cells, points } = grid.space;
  const [component] = componentsOf(grid);
  return gapsAt(cells, position, points[position]).map((gap) => {
    const point = Object.fromEntries(
      axes.map((axis, k) => {
        const value = fromCoordinate(axis, gap[k]);
        return [axis.name, rounded(axis.period ? wrap(value, axis.period) : value, 4)];
      }),
    );
    const cell = gridCell(grid, point);
    return { point, need: expectedError(grid, component, "auto", cell) ?? cell.remoteness };
  });
}

type Errors = NonNullable<ValidationStep["errors"]>;

/** Add every method's errors at one of the omitted position's nodes. */
function addErrors(errors: Errors, grid: Grid, omission: Omission, node: number): void {
  const add = (name: keyof Errors, method: Method, error: number): unknown =>
    ((errors[name] ??= {})[method] ??= []).push(error);
  const estimates: Partial<Record<Method, IrfSet>> = {};
  for (const component of componentsOf(grid)) {
    const { frame } = requireComponent(grid, component);
    for (const method of methodsFor(frame.class)) {
      const blended = omittedBlend(grid, omission, component, method, node);
      add(component, method, errorAt(grid, component, node, blended));
      if (component === "aeff" || component === "edisp")
        (estimates[method] ??= {})[component] = { ...frame, data: blended.data };
    }
  }
  const { aeff, edisp } = grid.components;
  if (!aeff) return;
  const methods = methodsFor((edisp ?? aeff).frame.class);
  // A method for PDFs leaves the area `linear`.
  const responses = methods.map((method) => ({ ...estimates.linear, ...estimates[method] }) as Response);
  const truth = { aeff: templateAt(aeff, node), edisp: edisp && templateAt(edisp, node) };
  countsErrors(truth, responses).forEach((found, k) => {
    add("counts", methods[k], found.counts);
    add("total_counts", methods[k], found.total_counts);
  });
}

/** Leave one of `grid.positions` out, and score every method on every component against it. No step needs another. */
export function validationStep(grid: Grid, position: number): ValidationStep {
  const omission = omitPosition(grid, position);
  const gaps = gapsOf(grid, position);
  if (!omission) return { gaps };
  const errors: Errors = {};
  for (const node of grid.positions[position]) addErrors(errors, grid, omission, node);
  return { errors, gaps };
}

/** `steps` has one for each of the grid's positions, in their order. */
export function mergeValidation(grid: Grid, steps: readonly ValidationStep[]): Validation {
  const merged = (name: keyof Errors, measure: string, { frame }: GridComponent): ComponentValidation => {
    const methods = methodsFor(frame.class).map((method) => {
      const errors = steps.flatMap(
        (step, position) => step.errors?.[name]?.[method] ?? grid.positions[position].map(() => NaN),
      );
      return [method, summarize(errors)] as const;
    });
    const ranked = methods
      .filter(([, { mean }]) => mean !== null)
      .sort(([, a], [, b]) => Number(a.mean) - Number(b.mean));
    return { measure, best: ranked[0]?.[0] ?? null, methods: Object.fromEntries(methods) };
  };
  const components = componentsOf(grid).map((component) => {
    const found = requireComponent(grid, component);
    return [component, merged(component, DISTANCE_MEASURES[CLASSES[found.frame.class].kind], found)] as const;
  });
  const { aeff, edisp } = grid.components;
  const folded = aeff && {
    counts: merged("counts", COUNTS_MEASURES.counts, edisp ?? aeff),
    total_counts: merged("total_counts", COUNTS_MEASURES.total_counts, edisp ?? aeff),
  };
  const gaps = steps.flatMap((step) => step.gaps);
  return {
    grid: grid.id,
    revision: grid.revision,
    nodes: grid.nodes,
    components: Object.fromEntries(components),
    ...folded,
    simulate_next: gaps.length ? gaps.reduce((a, b) => (b.need > a.need ? b : a)).point : null,
    warnings: steps.some(({ errors }) => errors)
      ? []
      : [
          warning(
            "error-unknown",
            "no node lies between others, so none can be left out; the grid is too small to tell its errors",
          ),
        ],
  };
}

/** Leave each node out in turn, and score every method on every component against it. */
export function validateGrid(grid: Grid): Validation {
  return mergeValidation(
    grid,
    grid.positions.map((_, position) => validationStep(grid, position)),
  );
}
