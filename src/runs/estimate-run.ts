import { warning, type Warning } from "../base/warnings.js";
import { workOf } from "../grid/auto.js";
import {
  describeEstimate,
  estimateAll,
  estimateBy,
  meanOrigin,
  methodAmongAll,
  recipeFor,
  withGaps,
  type EstimateOptions,
  type Estimates,
  type Origin,
} from "../grid/estimate.js";
import { componentsOf, isFillCut, requireComponent, type Grid } from "../grid/grid.js";
import { withoutMask } from "../grid/missing.js";
import { applyMask, gapsOf } from "../interpolation/missing/mask.js";
import type { Component, IrfClass } from "../irf/classes.js";
import { releaseIrf, type Irf, type IrfSet } from "../irf/irf.js";
import { IrfAverage } from "./average.js";
import type { Sample } from "./sampling.js";

/** A mixture of parametric PSFs is none itself. */
export function tabulationNote(own: IrfClass | undefined): Warning {
  return warning("class-changed", `an average of ${own} is no ${own}, so it is given as PSF_TABLE`);
}

export function irfsOf(estimates: Estimates): IrfSet {
  return Object.fromEntries(Object.entries(estimates).map(([component, { irf }]) => [component, irf]));
}

/** These are averaged with their stand-ins, as counts are summed, and are masked last. */
const MASKED_LAST: readonly Component[] = ["aeff", "bkg"];

/** The average of the estimates at a run's samples; see `IrfAverage` for the weights. */
export function estimateRun(
  grid: Grid,
  samples: readonly Pick<Sample, "point" | "weight">[],
  options: EstimateOptions = {},
  components: readonly Component[] = componentsOf(grid),
): Estimates {
  if (samples.length === 1) return estimateAll(grid, samples[0].point, options, components);
  const pdfs: Component[] = components.filter((component) => component === "edisp" || component === "psf");
  // The area comes first, as it weights the PDFs.
  const needed = grid.components.aeff && pdfs.length ? new Set<Component>(["aeff", ...components]) : components;
  const parts = [...needed].map((component) => {
    const found = requireComponent(grid, component);
    const view = MASKED_LAST.includes(component) ? withoutMask(found) : found;
    const own = { ...options, method: methodAmongAll(grid, component, options.method) };
    return {
      component,
      found,
      view,
      own,
      used: new Set<number>(),
      origins: [] as { origin: Origin; weight: number }[],
    };
  });
  const average = new IrfAverage((component, cut) => isFillCut(grid, component, cut));
  for (const { point, weight } of samples) {
    const tables: IrfSet = {};
    for (const { component, view, own, used, origins } of parts) {
      const recipe = recipeFor(grid, component, point, own, view);
      const { move } = recipe;
      for (const { node } of recipe.weights) used.add(node);
      const work = move && workOf(view, move);
      if (work) {
        const { frame, ...origin } = describeEstimate(recipe, { method: "auto", warnings: [] });
        average.addWork(frame, work, weight, tables.aeff);
        origins.push({ origin, weight });
      } else {
        const { irf, origin } = estimateBy(recipe);
        tables[component] = irf;
        origins.push({ origin, weight });
      }
    }
    average.add(tables, weight);
    Object.values(tables).forEach(releaseIrf);
  }
  const irfs = average.result();
  const averaged = parts
    .filter(({ component }) => components.includes(component))
    .map(({ component, found, view, used, origins }) => {
      const irf = irfs[component] as Irf;
      const origin = meanOrigin(origins);
      const { mask } = found.stack;
      if (mask && view !== found) applyMask(irf.data, mask, [...used]);
      if (found.frame.class !== irf.class) origin.warnings.push(tabulationNote(found.frame.class));
      if (pdfs.includes(component) && !irfs.aeff)
        origin.warnings.push(warning("component-missing", `the grid has no aeff, so ${component} is weighted by time`));
      const lost = average.lostColumns(component);
      if (lost)
        origin.warnings.push(
          warning("blend-repaired", `${lost} columns are empty at some time although a template in use fills them`),
        );
      return [component, withGaps({ irf, ...origin }, found, gapsOf(mask, [...used]))] as const;
    });
  return Object.fromEntries(averaged);
}
