import { rounded, sum } from "../base/numbers.js";
import {
  estimateAll,
  estimateFrom,
  locatePoint,
  methodAmongAll,
  type Estimate,
  type EstimateOptions,
  type Estimates,
  type TemplateShare,
  withGaps,
} from "../grid/estimate.js";
import { componentsOf, isFillCut, requireComponent, type Grid, type GridComponent } from "../grid/grid.js";
import { gapWarnings } from "../grid/missing.js";
import type { RateModel } from "../interpolation/auto/rate.js";
import { mergeGaps } from "../interpolation/missing/gaps.js";
import { CLASSES, type Component, type IrfClass } from "../irf/classes.js";
import { releaseIrf, type Irf, type IrfSet } from "../irf/irf.js";
import type { ShiftedBlend } from "../kernels/pdf.js";
import type { RateBlend } from "../kernels/rate.js";
import { IrfAverage, type DeferredBlends } from "./average.js";
import type { Sample } from "./sampling.js";

type Origin = Omit<Estimate, "irf"> & { weight: number };

/** A mixture of parametric PSFs is none itself. */
export function tabulationNote(own: IrfClass | undefined): string {
  return `an average of ${own} is no ${own}, so it is given as PSF_TABLE`;
}

export function irfsOf(estimates: Estimates): IrfSet {
  return Object.fromEntries(Object.entries(estimates).map(([component, { irf }]) => [component, irf]));
}

/** One provenance for the samples' estimates. If any of them extrapolates, the average does. */
function combine(found: GridComponent, irf: Irf, origins: Origin[], notes: string[]): Estimate {
  const shares = new Map<string, TemplateShare>();
  for (const { templates, weight } of origins) {
    for (const template of templates) {
      const key = JSON.stringify([template.file, template.point]);
      shares.set(key, { ...template, weight: (shares.get(key)?.weight ?? 0) + weight * template.weight });
    }
  }
  const outside = origins.filter(({ extrapolation }) => extrapolation !== "none");
  const { method, extrapolation } = outside[0] ?? origins[0];
  const share = rounded(100 * sum(outside.map(({ weight }) => weight)), 2);
  const error = sum(origins.map(({ expectedError, weight }) => weight * (expectedError ?? NaN)));
  const gaps = mergeGaps(origins.map((origin) => origin.gaps));
  const apartFromGaps = (origin: Origin): string[] => {
    const ofGaps = gapWarnings(found, origin.gaps);
    return origin.warnings.filter((warning) => !ofGaps.includes(warning));
  };
  const mean: Estimate = {
    irf,
    method,
    extrapolation,
    templates: [...shares.values()],
    expectedError: Number.isNaN(error) ? null : error,
    warnings: [
      ...(outside.length ? [`about ${share}% of the run's time is outside the grid`] : []),
      ...gapWarnings(found, gaps),
      ...new Set(origins.flatMap(apartFromGaps)),
      ...notes,
    ],
  };
  return withGaps(mean, gaps);
}

/**
 * A view in which `auto` does not blend PDFs or backgrounds, but leaves that work to `take`. Tables that are worked on
 * after the blend, for their integrals or their gaps, are not deferred.
 */
function deferring(found: GridComponent): { view: GridComponent; take: () => DeferredBlends } {
  const { stack, auto } = found;
  const pdfs: ShiftedBlend[] = [];
  const rates: RateBlend[] = [];
  const view = { ...found };
  if ("pdfs" in stack && !stack.integrals) {
    const layout = { ...stack.layout, deferred: pdfs };
    view.stack = { ...stack, layout };
  } else if (!stack.missing) {
    const model: RateModel = { ...auto, deferred: rates };
    view.auto = model;
  }
  return { view, take: () => ({ pdf: pdfs.pop(), rate: rates.pop() }) };
}

/** The average of the estimates at a run's samples; see `IrfAverage` for the weights. */
export function estimateRun(
  grid: Grid,
  samples: readonly Sample[],
  options: EstimateOptions = {},
  components: readonly Component[] = componentsOf(grid),
): Estimates {
  if (samples.length === 1) return estimateAll(grid, samples[0].point, options, components);
  const pdfs: Component[] = components.filter((component) => component === "edisp" || component === "psf");
  const needed = pdfs.length && grid.components.aeff ? [...new Set<Component>([...components, "aeff"])] : components;
  const average = new IrfAverage((component, cut) => isFillCut(grid, component, cut));
  const origins = new Map(components.map((component): [Component, Origin[]] => [component, []]));
  const views = new Map(needed.map((component) => [component, deferring(requireComponent(grid, component))]));
  for (const { point, weight } of samples) {
    // Beyond the grid, a blend's table may be worked on further.
    const inside = locatePoint(grid, point, options).extrapolation === "none";
    const estimates: Estimates = {};
    for (const [component, { view }] of views) {
      const method = methodAmongAll(grid, component, options.method);
      estimates[component] = estimateFrom(grid, component, point, { ...options, method }, inside ? view : undefined);
    }
    average.add(
      irfsOf(estimates),
      weight,
      (component) => estimates[component]?.gaps?.all,
      (component) => views.get(component)?.take(),
    );
    for (const { irf, ...origin } of Object.values(estimates)) {
      origins.get(CLASSES[irf.class].component)?.push({ ...origin, weight });
      releaseIrf(irf);
    }
  }
  const irfs = average.result();
  const averaged = [...origins].map(([component, parts]) => {
    const irf = irfs[component] as Irf;
    const own = grid.components[component]?.frame.class;
    const notes = [];
    if (own !== irf.class) notes.push(tabulationNote(own));
    if (pdfs.includes(component) && !irfs.aeff) notes.push(`the grid has no aeff, so ${component} is weighted by time`);
    const lost = average.lostColumns(component);
    if (lost) notes.push(`${lost} columns are empty at some time although a template in use fills them`);
    return [component, combine(requireComponent(grid, component), irf, parts, notes)] as const;
  });
  return Object.fromEntries(averaged);
}
