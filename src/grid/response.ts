// A grid's response at a point, and the sum over the moments of an observation: Σ seconds × flux × response.
import { standInShares } from "../interpolation/missing/mask.js";
import type { Component } from "../irf/classes.js";
import type { Point } from "../irf/gadf/position.js";
import { releaseIrf, type IrfSet } from "../irf/irf.js";
import { scaleIrf } from "../irf/scale.js";
import { frameOf, type Frame, type FrameOptions } from "../response/frame.js";
import { responseOf, type Response, type StandIns } from "../response/response.js";
import type { Source } from "../response/source.js";
import { added, fold, optionsFor, steppedSource, type SteppedSource, type Tally } from "../response/tally.js";
import { areaErrorOf } from "./area-error.js";
import { estimateBy, meanOrigin, methodAmongAll, recipeFor, type EstimateOptions, type Origin } from "./estimate.js";
import { requireComponent, withoutFill, type Grid, type GridComponent } from "./grid.js";
import { withoutMask } from "./missing.js";
import { gridNear } from "./near-offset.js";

const COUNTING: readonly Component[] = ["aeff", "edisp", "psf", "rad_max", "bkg"];

export type ResponseOptions = EstimateOptions & FrameOptions;
export type Origins = Partial<Record<Component, Origin>>;

export interface Moment {
  point: Point;
  /** Its share of the time, and that times the flux over the stated one. */
  weight: number;
  fluxWeight: number;
}

/** Whether the grid tells how many gamma rays fall within the ON region. */
export function canCount({ components: { aeff, psf } }: Grid): boolean {
  return Boolean(aeff && (aeff.frame.pointLike || psf));
}

/** Refuses a grid from which no significance follows. */
export function requireSignificance(grid: Grid): void {
  const { pointLike } = requireComponent(grid, "aeff").frame;
  for (const component of ["bkg", pointLike ? "rad_max" : "psf"] as const) requireComponent(grid, component);
}

/** The response is made of whole tables, stand-ins included, so it is continuous in the point. */
export class GridResponse {
  readonly frame: Frame;
  /** The axes of the components in use, without values. */
  readonly layout: IrfSet = {};
  private readonly parts: { component: Component; masked: GridComponent; whole: GridComponent }[];

  constructor(
    private readonly grid: Grid,
    private readonly options: ResponseOptions,
  ) {
    requireComponent(grid, "aeff");
    const { components } = gridNear(grid, COUNTING, options.offset);
    this.parts = COUNTING.flatMap((component) => {
      const masked = components[component];
      return masked ? { component, masked, whole: { ...withoutMask(masked), errorRates: [] } } : [];
    });
    for (const { component, masked } of this.parts)
      this.layout[component] = scaleIrf({ ...masked.frame, data: [new Float32Array()] }, options.scales ?? {});
    this.frame = frameOf(this.layout, options);
  }

  at(point: Point): { response: Response; origins: Origins } {
    const { grid, options } = this;
    const [irfs, standIns, origins]: [IrfSet, StandIns, Origins] = [{}, {}, {}];
    for (const { component, masked, whole } of this.parts) {
      const method = methodAmongAll(grid, component, options.method);
      const recipe = recipeFor(grid, component, point, { ...options, method }, whole);
      const { irf, origin } = estimateBy(recipe);
      irfs[component] = options.scales ? scaleIrf(irf, options.scales) : irf;
      standIns[component] = standInShares(masked.stack.mask, recipe.weights);
      origins[component] = origin;
    }
    const response = responseOf(withoutFill(grid, irfs), this.frame, standIns);
    Object.values(irfs).forEach(releaseIrf);
    return { response, origins };
  }

  /** The mean rates over the moments. */
  over(moments: readonly Moment[], source: SteppedSource, withRadii = false): { rates: Tally; origins: Origins } {
    let rates: Tally | undefined;
    const found = moments.map(({ point, weight, fluxWeight }) => {
      const { response, origins } = this.at(point);
      rates = added(rates, fold(response, source, withRadii), weight, fluxWeight);
      return { origins, weight };
    });
    const origins = this.parts.map(({ component }): [Component, Origin] => [
      component,
      meanOrigin(found.map(({ origins: own, weight }) => ({ origin: own[component] as Origin, weight }))),
    ]);
    return { rates: rates as Tally, origins: Object.fromEntries(origins) };
  }
}

/** A source's mean rates over some moments, with the area's error unless the options say that the point is `outside`. */
export function ratesOver(
  grid: Grid,
  moments: readonly Moment[],
  source: Source,
  options: ResponseOptions & { outside?: boolean },
): { rates: Tally; origins: Origins } {
  const response = new GridResponse(grid, optionsFor(source, options));
  const { frame } = response;
  const error = options.outside ? { warnings: [] } : areaErrorOf(grid, moments, options);
  const stepped = { ...steppedSource(source, frame), errors: error.at?.(frame.energies, frame.offset) };
  const { rates, origins } = response.over(moments, stepped, options.withRadii);
  return { rates: { ...rates, warnings: [...rates.warnings, ...error.warnings] }, origins };
}
