import { rounded } from "../base/numbers.js";
import { warning } from "../base/warnings.js";
import { methodsFor, type Method } from "../interpolation/blend.js";
import { CLASSES, type Component } from "../irf/classes.js";
import { DISTANCE_MEASURES } from "../irf/distance.js";
import type { Point } from "../irf/gadf/position.js";
import type { IrfSet } from "../irf/irf.js";
import { COUNTS_MEASURES, countsErrors, type CountsMeasure, type Response } from "./counts-error.js";
import { componentsOf, requireComponent, type Grid, type GridComponent, type GridNode } from "./grid.js";
import { errorAt, meanOfKnown, omitPosition, omittedBlend, templateAt, type Omission } from "./leave-one-out.js";
import { axisTrialsAt, betterAxes, type BetterAxis } from "./better-axes.js";
import { nextPoints, type NextPoint } from "./next-points.js";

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
  next_points: NextPoint[];
  better_axes: BetterAxis[];
  warnings: string[];
}

/** What one position adds to a validation. Plain data, so that it can come from any thread. */
export interface ValidationStep {
  /** For each of the position's nodes, NaN where there is nothing to compare; undefined if it cannot be left out. */
  errors?: Partial<Record<Component | CountsMeasure, Partial<Record<Method, number[]>>>>;
  /** Of `axisTrialsAt`. */
  trials: number[];
}

function summarize(errors: number[]): MethodValidation {
  const shown = (error: number): number | null => (Number.isFinite(error) ? rounded(error, 4) : null);
  return {
    mean: shown(meanOfKnown(errors)),
    max: shown(Math.max(...errors.filter(Number.isFinite))),
    errors: errors.map(shown),
  };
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
  const trials = axisTrialsAt(grid, position);
  if (!omission) return { trials };
  const errors: Errors = {};
  for (const node of grid.positions[position]) addErrors(errors, grid, omission, node);
  return { errors, trials };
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
  const next = nextPoints(grid);
  return {
    grid: grid.id,
    revision: grid.revision,
    nodes: grid.nodes,
    components: Object.fromEntries(components),
    ...folded,
    simulate_next: next.at(0)?.point ?? null,
    next_points: next,
    better_axes: betterAxes(
      grid,
      steps.map(({ trials }) => trials),
    ),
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
