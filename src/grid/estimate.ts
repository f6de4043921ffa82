import { IrfError } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { blend, type Blend } from "../interpolation/blend.js";
import type { Extrapolation, Location } from "../interpolation/geometry/space.js";
import type { Weight } from "../interpolation/geometry/weights.js";
import { describeKinds, fits, METHODS, methodsFor, type Method } from "../interpolation/method-table.js";
import type { Gaps } from "../interpolation/missing/gaps.js";
import type { Component } from "../irf/classes.js";
import { blendKeywords } from "../irf/gadf/keywords.js";
import type { Point } from "../irf/gadf/position.js";
import type { Irf } from "../irf/irf.js";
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
function blendNamed(
  grid: Grid,
  { stack }: GridComponent,
  point: Point,
  location: Location,
  asked: Method,
): Blend & { weights: readonly Weight[]; thresholdShift?: number } {
  const weights = resolveTwins(grid, location.weights, point);
  const standIn = location.extrapolation === "nearest" ? "nearest" : "pdfs" in stack ? "moment-morph" : "linear";
  const { data, method, warnings, gaps } = blend(stack, weights, asked === "auto" ? standIn : asked);
  return { data, method, warnings, gaps, weights };
}

/** Estimate one component at a point, given in the axes' own units. */
export function estimate(grid: Grid, component: Component, point: Point, options: EstimateOptions = {}): Estimate {
  return estimateFrom(grid, component, point, options);
}

/** `view` is blended in place of the grid's own component. The expected error stays that of the whole table. */
export function estimateFrom(
  grid: Grid,
  component: Component,
  point: Point,
  options: EstimateOptions,
  view?: GridComponent,
): Estimate {
  const location = locatePoint(grid, point, options);
  checkMethod(grid, component, options.method);
  const found = view ?? requireComponent(grid, component);
  const asked = options.method ?? "auto";
  const { extrapolation } = location;
  const cell = extrapolation === "none" || extrapolation === "auto" ? gridCell(grid, point) : undefined;
  const { data, method, warnings, gaps, weights, thresholdShift } =
    asked === "auto" && cell
      ? blendMove(
          found,
          moveTo(grid, found, point, cell, (node) => found.curvatures[node]),
        )
      : blendNamed(grid, found, point, location, asked);
  const sigma = component === "aeff" && options.scales?.aeff_sigma;
  if (sigma) data[0] = movedArea(grid, point, sigma, asked === "auto" && cell !== undefined);
  const outside =
    extrapolation === "none"
      ? []
      : [warning("extrapolated", `the point is outside the grid; extrapolated by ${extrapolation}`)];
  const { frame } = found;
  const keywords = blendKeywords(weights.map(({ node, weight }) => ({ keywords: found.keywords[node], weight })));
  if (thresholdShift && typeof keywords.LO_THRES === "number")
    keywords.LO_THRES = rounded(keywords.LO_THRES * Math.exp(thresholdShift), 8);
  const estimated: Estimate = {
    irf: { class: frame.class, axes: frame.axes, pointLike: frame.pointLike, keywords, data },
    method,
    extrapolation,
    templates: weights.map(({ node, weight }) => ({ file: found.files[node], point: grid.nodes[node].point, weight })),
    expectedError: cell ? expectedError(grid, component, asked, cell) : null,
    warnings: outside.concat(
      twinWarnings(grid, location.weights, point),
      warnings,
      gapWarnings(found, gaps),
      found.warnings,
    ),
  };
  return withGaps(estimated, gaps);
}

/** In place. An area notes its own cells without data too, for those who read between cells. */
export function withGaps(estimated: Estimate, gaps?: Gaps): Estimate {
  if (gaps) estimated.gaps = gaps;
  if (gaps?.all.length && estimated.irf.class === "AEFF_2D") estimated.irf.missing = gaps.all;
  return estimated;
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
