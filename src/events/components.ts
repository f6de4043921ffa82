// Counts and cuts as IRF components.
import { axisFromEdges, type AxisName } from "../irf/axis.js";
import { CLASSES, type IrfClass } from "../irf/classes.js";
import type { Irf, IrfSet, Keywords } from "../irf/irf.js";
import { normalizeColumns, pdfLayout } from "../irf/pdf-layout.js";
import type { TemplateConfig } from "./config.js";
import type { EventCounts } from "./counts.js";
import type { Selection } from "./cuts.js";
import { thrownShowers } from "./simulation.js";

export function isPointLike({ cuts }: TemplateConfig): boolean {
  return (cuts.theta ?? cuts.theta_containment) !== undefined;
}

function component(config: TemplateConfig, name: IrfClass, values: ArrayLike<number>): Irf {
  const { bins, cuts } = config;
  const edges: Partial<Record<AxisName, Float64Array>> = {
    ...bins,
    energy_true: bins.energy,
    energy: bins.reco_energy,
  };
  // A PSF describes the events before the directional cut.
  const pointLike = isPointLike(config) && name !== "PSF_TABLE";
  const keywords = Object.entries({
    TELESCOP: config.telescope,
    INSTRUME: config.instrument,
    GH_CUT: cuts.gh_score,
    GH_EFF: cuts.gh_efficiency,
    ...(pointLike && { RAD_MAX: cuts.theta, TH_CONT: cuts.theta_containment }),
  });
  return {
    class: name,
    axes: CLASSES[name].axes.map((axis) => axisFromEdges(axis, edges[axis] ?? [])),
    pointLike,
    keywords: Object.fromEntries(keywords.filter(([, value]) => value !== undefined)) as Keywords,
    data: [Float32Array.from(values)],
  };
}

/** Counts over bin widths (in migra, or in sr), normalised over the bins. Columns without events stay 0. */
function density(config: TemplateConfig, name: IrfClass, counts: Float64Array): Irf {
  const irf = component(config, name, counts);
  const [[values], layout] = [irf.data, pdfLayout(irf)];
  for (const start of layout.starts)
    layout.widths.forEach((width, bin) => (values[start + bin * layout.stride] /= width));
  normalizeColumns(values, layout);
  return irf;
}

export function buildComponents(config: TemplateConfig, selection: Selection, counts: EventCounts): IrfSet {
  const { simulation, bins } = config;
  const thrownOver = Math.PI * simulation.max_impact ** 2;
  const areas = thrownShowers(simulation, bins.energy, bins.offset).map((thrown, bin) =>
    thrown > 0 ? (thrownOver * counts.area[bin]) / thrown : 0,
  );
  const atEveryOffset = (cuts: number[]): number[] => [...bins.offset.subarray(1)].flatMap(() => cuts);
  const { scoreCuts, thetaCuts } = selection;
  return {
    // Poisson: a small share of the showers is selected.
    aeff: {
      ...component(config, "AEFF_2D", areas),
      noise: Float32Array.from(counts.area, (events) => events && events ** -0.5),
    },
    edisp: density(config, "EDISP_2D", counts.migration),
    ...(bins.rad && { psf: density(config, "PSF_TABLE", counts.spread) }),
    ...(thetaCuts && { rad_max: component(config, "RAD_MAX_2D", atEveryOffset(thetaCuts)) }),
    ...(scoreCuts && { gh_cuts: component(config, "GH_CUTS_2D", atEveryOffset(scoreCuts)) }),
  };
}
