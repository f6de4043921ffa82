import { rounded, sum } from "../base/numbers.js";
import {
  estimateAll,
  type Estimate,
  type EstimateOptions,
  type Estimates,
  type TemplateShare,
} from "../grid/estimate.js";
import { componentsOf, isFillCut, requireComponent, type Grid, type GridComponent } from "../grid/grid.js";
import { gapWarnings } from "../grid/missing.js";
import { mergeGaps } from "../interpolation/missing/gaps.js";
import { CLASSES, type Component } from "../irf/classes.js";
import type { Irf, IrfSet } from "../irf/irf.js";
import { IrfAverage } from "./average.js";
import type { Sample } from "./sampling.js";

type Origin = Omit<Estimate, "irf"> & { weight: number };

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
  return {
    ...(gaps && { gaps }),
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
  for (const { point, weight } of samples) {
    const estimates = estimateAll(grid, point, options, needed);
    average.add(irfsOf(estimates), weight, (component) => estimates[component]?.gaps?.all);
    for (const { irf, ...origin } of Object.values(estimates))
      origins.get(CLASSES[irf.class].component)?.push({ ...origin, weight });
  }
  const irfs = average.result();
  const averaged = [...origins].map(([component, parts]) => {
    const irf = irfs[component] as Irf;
    const own = grid.components[component]?.frame.class;
    const notes = [];
    if (own !== irf.class) notes.push(`an average of ${own} is no ${own}, so it is given as ${irf.class}`);
    if (pdfs.includes(component) && !irfs.aeff) notes.push(`the grid has no aeff, so ${component} is weighted by time`);
    return [component, combine(requireComponent(grid, component), irf, parts, notes)] as const;
  });
  return Object.fromEntries(averaged);
}
