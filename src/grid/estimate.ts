import { IrfError } from "../base/errors.js";
import { rounded, sum } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import type { Move } from "../interpolation/beyond/trend.js";
import { blend, type Blend } from "../interpolation/blend.js";
import type { Extrapolation, Location } from "../interpolation/geometry/space.js";
import type { Place } from "../interpolation/geometry/step.js";
import { tidyWeights, type Weight } from "../interpolation/geometry/weights.js";
import { describeKinds, fits, METHODS, methodsFor, type Method } from "../interpolation/method-table.js";
import type { Gaps } from "../interpolation/missing/mask.js";
import { CLASSES, type Component } from "../irf/classes.js";
import { blendKeywords } from "../irf/gadf/keywords.js";
import type { Point } from "../irf/gadf/position.js";
import type { Irf, IrfFrame } from "../irf/irf.js";
import { movedArea } from "./area-error.js";
import { blendMove, gridCell, moveTo } from "./auto.js";
import { expectedError } from "./expected-error.js";
import { componentsOf, requireComponent, type Grid, type GridComponent } from "./grid.js";
import { locatePoint, type EstimateOptions } from "./locate.js";
import { gapWarnings } from "./missing.js";
import { resolveTwins, twinWarnings } from "./point.js";

export { locatePoint, type EstimateOptions };

export interface TemplateShare {
  file: string;
  point: Point;
  weight: number;
}

/** An estimated component and where it came from. */
export interface Estimate {
  irf: Irf;
  /** The method that was really used. */
  method: Method;
  /** "none" unless the point is outside the grid. */
  extrapolation: Extrapolation;
  templates: TemplateShare[];
  /** In the measure of the grid's validation; null where the grid is too small to tell, and outside it unless by `auto`. */
  expectedError: number | null;
  warnings: Warning[];
  /** Where templates in use have no data; `warnings` says it in words. */
  gaps?: Gaps;
}

export type Origin = Omit<Estimate, "irf" | "gaps">;
export type Estimates = Partial<Record<Component, Estimate>>;

export function checkMethod(grid: Grid, component: Component, method: Method = "auto"): void {
  const { frame } = requireComponent(grid, component);
  if (method === "auto" || (METHODS.includes(method) && fits(method, frame.class))) return;
  const purpose = METHODS.includes(method) ? `is for ${describeKinds(method)} and ` : "";
  throw new IrfError(
    "invalid-parameter",
    `method ${method} ${purpose}does not fit ${component} (${frame.class}); use ${methodsFor(frame.class).join(", ")}`,
  );
}

/** `auto` is made for positive weights. With a named extrapolation, the named method that suits the component stands in. */
function blendNamed({ found: { stack }, location, weights, options: { method = "auto" } }: Recipe): Blend {
  const inPlace = location.extrapolation === "nearest" ? "nearest" : "pdfs" in stack ? "moment-morph" : "linear";
  return blend(stack, weights, method === "auto" ? inPlace : method);
}

/** Estimate one component at a point, given in the axes' own units. */
export function estimate(grid: Grid, component: Component, point: Point, options: EstimateOptions = {}): Estimate {
  const recipe = recipeFor(grid, component, point, options);
  const { irf, origin, gaps } = estimateBy(recipe);
  return withGaps({ irf, ...origin }, recipe.found, gaps);
}

/** How one component is estimated at one point. */
export interface Recipe {
  grid: Grid;
  found: GridComponent;
  point: Point;
  options: EstimateOptions;
  location: Location;
  /** Inside the hull, and within the reach of `extrapolation=auto`. */
  cell?: Place;
  /** Where the method is `auto` as well. */
  move?: Move;
  /** Of the nodes in use. */
  weights: readonly Weight[];
}

/** `view` is blended in place of the grid's own component. Refuses a point that cannot be estimated. */
export function recipeFor(
  grid: Grid,
  component: Component,
  point: Point,
  options: EstimateOptions,
  view?: GridComponent,
): Recipe {
  const location = locatePoint(grid, point, options);
  checkMethod(grid, component, options.method);
  const found = view ?? requireComponent(grid, component);
  const cell = ["none", "auto"].includes(location.extrapolation) ? gridCell(grid, point) : undefined;
  const isAuto = (options.method ?? "auto") === "auto";
  const move = isAuto && cell ? moveTo(grid, found, point, cell, (node) => found.curvatures[node]) : undefined;
  const weights = move ? tidyWeights(move.templates) : resolveTwins(grid, location.weights, point);
  return { grid, found, point, options, location, cell, move, weights };
}

/** All of an estimate but its values. `blended` says what their blend had to tell. */
export function describeEstimate(
  { grid, found, point, options, location, cell, move, weights }: Recipe,
  blended: Omit<Blend, "data">,
): Origin & { frame: IrfFrame } {
  const { extrapolation } = location;
  const outside =
    extrapolation === "none"
      ? []
      : [warning("extrapolated", `the point is outside the grid; extrapolated by ${extrapolation}`)];
  const keywords = blendKeywords(weights.map(({ node, weight }) => ({ keywords: found.keywords[node], weight })));
  if (move?.trend.length && typeof keywords.LO_THRES === "number")
    keywords.LO_THRES = rounded(keywords.LO_THRES * Math.exp(move.threshold - move.hullThreshold), 8);
  const { class: name, axes, pointLike } = found.frame;
  return {
    frame: { class: name, axes, pointLike, keywords },
    method: blended.method,
    extrapolation,
    templates: weights.map(({ node, weight }) => ({ file: found.files[node], point: grid.nodes[node].point, weight })),
    expectedError:
      cell && found.errorRates.length
        ? expectedError(grid, CLASSES[name].component, options.method ?? "auto", point, cell)
        : null,
    warnings: outside.concat(twinWarnings(grid, location.weights, point), blended.warnings, found.warnings),
  };
}

export function estimateBy(recipe: Recipe): { irf: Irf; origin: Origin; gaps?: Gaps } {
  const { found, options, move } = recipe;
  const { data, ...blended } = move ? blendMove(found, move) : blendNamed(recipe);
  const sigma = found.frame.class === "AEFF_2D" && options.scales?.aeff_sigma;
  if (sigma) data[0] = movedArea(recipe, data[0], sigma);
  const { frame, ...origin } = describeEstimate(recipe, blended);
  return { irf: { ...frame, data }, origin, gaps: blended.gaps };
}

/** In place. An area notes its own cells without data too, for those who read between cells. */
export function withGaps(estimated: Estimate, found: GridComponent, gaps?: Gaps): Estimate {
  if (!gaps) return estimated;
  if (gaps.all.length && estimated.irf.class === "AEFF_2D") estimated.irf.missing = gaps.all;
  estimated.warnings.push(...gapWarnings(found, gaps));
  return Object.assign(estimated, { gaps });
}

/** One origin for estimates that each have a share of the time. If any of them extrapolates, all of it does. */
export function meanOrigin(parts: readonly { origin: Origin; weight: number }[]): Origin {
  if (parts.length === 1) return parts[0].origin;
  const shares = new Map<string, TemplateShare>();
  for (const { origin, weight } of parts) {
    for (const template of origin.templates) {
      const key = JSON.stringify([template.file, template.point]);
      shares.set(key, { ...template, weight: (shares.get(key)?.weight ?? 0) + weight * template.weight });
    }
  }
  const outside = parts.filter(({ origin }) => origin.extrapolation !== "none");
  const { method, extrapolation } = (outside[0] ?? parts[0]).origin;
  const share = rounded(100 * sum(outside.map(({ weight }) => weight)), 2);
  const error = sum(parts.map(({ origin, weight }) => weight * (origin.expectedError ?? NaN)));
  return {
    method,
    extrapolation,
    templates: [...shares.values()],
    expectedError: Number.isNaN(error) ? null : error,
    warnings: [
      ...(outside.length ? [warning("extrapolated", `about ${share}% of the run's time is outside the grid`)] : []),
      ...new Set(parts.flatMap(({ origin }) => origin.warnings)),
    ],
  };
}

/** The method that a component gets when one is asked for all: a PDF method leaves the others `linear`. */
export function methodAmongAll(grid: Grid, component: Component, method: Method = "auto"): Method {
  const { frame } = requireComponent(grid, component);
  return !METHODS.includes(method) || fits(method, frame.class) ? method : "linear";
}

/** Estimate several components, by default all that the grid has. */
export function estimateAll(
  grid: Grid,
  point: Point,
  options: EstimateOptions = {},
  components: readonly Component[] = componentsOf(grid),
): Estimates {
  return Object.fromEntries(
    components.map((component) => [
      component,
      estimate(grid, component, point, { ...options, method: methodAmongAll(grid, component, options.method) }),
    ]),
  );
}
