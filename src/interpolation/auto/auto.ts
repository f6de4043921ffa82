// `auto` for one component: what is worked out at load, and which part blends each kind of table.
import { indices, sum } from "../../base/numbers.js";
import { axisCenters } from "../../irf/axis.js";
import { CLASSES } from "../../irf/classes.js";
import type { IrfFrame } from "../../irf/irf.js";
import { blend, finishBlend, type Blend } from "../blend.js";
import type { Stencil } from "../geometry/curvature.js";
import { linearPsfParameters } from "../methods/linear-psf.js";
import { weighted } from "../methods/weighted.js";
import type { Stack, ValueStack } from "../stack.js";
import { areaCurvature, areaSpline, autoArea } from "./area.js";
import { autoCuts } from "./cuts.js";
import { blendThresholds } from "./energy-shift.js";
import type { AutoModel, AutoTemplate, Curvature, NodeTraits } from "./model.js";
import { describePdf, wholeMedians } from "./pdf-shape.js";
import { buildPdf, pdfBlend, psfCurvature } from "./pdf.js";
import { buildRate, logRoots, rateBlend } from "./rate.js";
import type { ShiftedBlend } from "../../kernels/pdf.js";
import type { RateBlend } from "../../kernels/rate.js";

const NO_TABLE = new Float32Array();

/** `nearest` lists a node's neighbours, nearest first. */
export function buildAutoModel(
  frame: IrfFrame,
  stack: Stack,
  traits: NodeTraits[],
  nearest: (node: number) => number[],
): AutoModel {
  const logEnergy = axisCenters(frame.axes[0]).map(Math.log);
  const { kind } = CLASSES[frame.class];
  const derive = (table: Float32Array): Float32Array =>
    kind === "area" ? areaSpline(table, logEnergy) : kind === "rate" ? logRoots(table, logEnergy.length) : NO_TABLE;
  if ("tables" in stack)
    return { logEnergy, traits, shapes: [], derived: stack.tables.map(([table]) => derive(table)) };
  const shapes = stack.pdfs.map((pdf, node) =>
    describePdf(pdf, stack.layout.edges, logEnergy.length, stack.mask?.[node]),
  );
  const model = { logEnergy, traits, shapes };
  return {
    ...model,
    derived: stack.layout.measure === "solid-angle" ? wholeMedians(model, stack.mask, nearest) : [],
  };
}

/** Only the threshold, the AEFF and the PSF's size are smooth enough to gain from curvature. */
export function curvatureAt(stack: Stack, model: AutoModel, node: number, stencil: Stencil): Curvature {
  const quadratic = indices(stencil[0]?.coefficients.length ?? 0);
  const threshold = quadratic.map((term) =>
    sum(stencil.map((entry) => entry.coefficients[term] * model.traits[entry.node].threshold)),
  );
  if ("pdfs" in stack)
    return { threshold, table: stack.layout.measure === "solid-angle" ? psfCurvature(model, node, stencil) : NO_TABLE };
  return {
    threshold,
    table: CLASSES[stack.class].kind === "area" ? areaCurvature(model, stack.tables[node][0], node, stencil) : NO_TABLE,
  };
}

export function blendAutoTables(
  stack: ValueStack,
  templates: readonly AutoTemplate[],
  model: AutoModel,
  threshold: number,
  airMass: number,
): Float32Array[] {
  const { kind } = CLASSES[stack.class];
  if (kind === "psf-parameters")
    return linearPsfParameters(stack.class, weighted(stack.tables, templates), "geometric");
  if (kind === "cut") return [autoCuts(stack, templates, model, threshold)];
  if (kind === "area") return [autoArea(stack.tables[0][0].length, templates, model, threshold, airMass)];
  return [buildRate(rateBlend(stack, templates, model, threshold, airMass))];
}

/** `airMass` is the point's, in the sense of `NodeTraits`. */
export function blendAuto(stack: Stack, model: AutoModel, templates: readonly AutoTemplate[], airMass: number): Blend {
  // A PSF's stand-ins get their size in the blend, so whole PDFs go through it at a node too.
  if (templates.length === 1 && ("tables" in stack || stack.mask))
    return { ...blend(stack, templates, "nearest"), method: "auto" };
  const threshold = blendThresholds(templates);
  const { data, warnings } =
    "tables" in stack
      ? { data: blendAutoTables(stack, templates, model, threshold, airMass), warnings: [] }
      : buildPdf(stack, pdfBlend(stack, templates, model, threshold));
  return finishBlend(stack, templates, { data, method: "auto", warnings });
}

/** A blend that is yet to be done. The kernels can do many of them at once, and give only their mean. */
export type BlendWork = { pdf: ShiftedBlend } | { rate: RateBlend };

/** What `blendAuto` would have the kernels do. Undefined for a small table, and one that is worked on after the blend. */
export function autoWork(
  stack: Stack,
  model: AutoModel,
  templates: readonly AutoTemplate[],
  airMass: number,
): BlendWork | undefined {
  if (templates.length === 1 || stack.integrals) return undefined;
  const threshold = blendThresholds(templates);
  if ("pdfs" in stack) return { pdf: pdfBlend(stack, templates, model, threshold) };
  const isWholeRate = CLASSES[stack.class].kind === "rate" && !stack.mask;
  return isWholeRate ? { rate: rateBlend(stack, templates, model, threshold, airMass) } : undefined;
}
