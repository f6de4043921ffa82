// `auto` for one component: what is worked out at load, and which part blends each kind of table.
import { indices, sum } from "../../base/numbers.js";
import { axisCenters } from "../../irf/axis.js";
import { CLASSES } from "../../irf/classes.js";
import type { IrfFrame } from "../../irf/irf.js";
import { blend, finishBlend, termsOf, type Blend, type Stack, type ValueStack } from "../blend.js";
import type { Stencil } from "../geometry/curvature.js";
import { dot } from "../geometry/matrix.js";
import { linearPsfParameters } from "../methods/linear-psf.js";
import { areaCurvature, areaWithSlopes, autoArea } from "./area.js";
import { autoCuts } from "./cuts.js";
import { confine } from "./energy-shift.js";
import type { AutoModel, AutoTerm, Curvature, NodeTraits } from "./model.js";
import { describePdf } from "./pdf-shape.js";
import { autoPdf, psfCurvature } from "./pdf.js";
import { autoRate, logRoots } from "./rate.js";

const NO_TABLE = new Float32Array();

export function buildAutoModel(frame: IrfFrame, stack: Stack, traits: NodeTraits[]): AutoModel {
  const logEnergy = axisCenters(frame.axes[0]).map(Math.log);
  const { kind } = CLASSES[frame.class];
  const derive = (table: Float32Array): Float32Array =>
    kind === "area" ? areaWithSlopes(table, logEnergy) : kind === "rate" ? logRoots(table, logEnergy.length) : NO_TABLE;
  return {
    logEnergy,
    traits,
    shapes: "pdfs" in stack ? stack.pdfs.map((pdf) => describePdf(pdf, stack.layout.edges, logEnergy.length)) : [],
    derived: "tables" in stack ? stack.tables.map(([table]) => derive(table)) : [],
  };
}

/** Only the threshold, the AEFF and the PSF's size are smooth enough to gain from curvature. */
export function curvatureAt(stack: Stack, model: AutoModel, node: number, stencil: Stencil): Curvature {
  const terms = indices(stencil[0]?.coefficients.length ?? 0);
  const threshold = terms.map((term) =>
    sum(stencil.map((entry) => entry.coefficients[term] * model.traits[entry.node].threshold)),
  );
  if ("pdfs" in stack)
    return { threshold, table: stack.layout.measure === "solid-angle" ? psfCurvature(model, node, stencil) : NO_TABLE };
  return {
    threshold,
    table: CLASSES[stack.class].kind === "area" ? areaCurvature(model, node, stencil) : NO_TABLE,
  };
}

function blendAutoTables(
  stack: ValueStack,
  terms: readonly AutoTerm[],
  model: AutoModel,
  target: number,
  airMass: number,
): Float32Array[] {
  const { kind } = CLASSES[stack.class];
  if (kind === "psf-parameters") return linearPsfParameters(stack.class, termsOf(stack.tables, terms), "geometric");
  if (kind === "cut") return [autoCuts(stack, terms, model, target)];
  if (kind === "area") return [autoArea(stack.tables[0][0].length, terms, model, target, airMass)];
  const rates = terms.map(({ node }) => stack.tables[node][0]);
  return [autoRate(rates, terms, model, target)];
}

/** `airMass` is the point's, in the sense of `NodeTraits`. */
export function blendAuto(stack: Stack, model: AutoModel, terms: readonly AutoTerm[], airMass: number): Blend {
  if (terms.length === 1) return { ...blend(stack, terms, "nearest"), method: "auto" };
  let curved = 0;
  for (const { weight, threshold, bend, curvature } of terms)
    curved += weight * (threshold + dot(curvature.threshold, bend));
  const target = confine(
    curved,
    terms,
    terms.map(({ threshold }) => threshold),
  );
  const { data, warnings } =
    "tables" in stack
      ? { data: blendAutoTables(stack, terms, model, target, airMass), warnings: [] }
      : autoPdf(stack, terms, model, target);
  return finishBlend(stack, terms, { data, method: "auto", warnings });
}
