// `extrapolation=auto` for one component: which part carries each kind of table beyond the hull.
import { clamp, sum } from "../../base/numbers.js";
import { CLASSES } from "../../irf/classes.js";
import type { ShiftedBlend } from "../../kernels/pdf.js";
import { blendAutoTables } from "../auto/auto.js";
import type { AutoModel } from "../auto/model.js";
import { buildPdf, pdfBlend } from "../auto/pdf.js";
import { finishBlend, type Blend } from "../blend.js";
import type { Weight } from "../geometry/weights.js";
import type { PdfStack, Stack, ValueStack } from "../stack.js";
import { areaBeyond } from "./area.js";
import { cutsBeyond } from "./cuts.js";
import { psfParametersBeyond } from "./psf-parameters.js";
import { rateBeyond } from "./rate.js";
import { linedUp, smoothTrend, TUNED_SHARE, type Move } from "./trend.js";

/** In ln E; twice what the greatest step in air mass does. Only the noise of nodes that nearly coincide asks for more. */
const GREATEST_SHIFT = 1;

/** (9) Σ uⱼ tⱼ: how far the threshold moves along a step. */
export function thresholdChange({ traits }: AutoModel, weights: readonly Weight[]): number {
  const change = sum(weights.map(({ node, weight }) => weight * traits[node].threshold));
  return clamp(change, -GREATEST_SHIFT, GREATEST_SHIFT);
}

/** (12) The hull's templates, lined up to the point, and stretched by the trend of their medians. */
export function pdfsBeyond(move: Move, stack: PdfStack): ShiftedBlend {
  const isPsf = stack.layout.measure === "solid-angle";
  const stretches = smoothTrend(move, isPsf ? 1 : TUNED_SHARE, (node) =>
    linedUp(move, node, isPsf ? move.model.derived[node] : move.model.shapes[node].logMedian, !isPsf),
  );
  return pdfBlend(stack, move.templates, move.model, move.threshold, stretches);
}

function tablesBeyond(move: Move, stack: ValueStack): Float32Array[] {
  const { kind } = CLASSES[stack.class];
  if (kind === "rate") return [rateBeyond(move, stack)];
  const { templates, model, hullThreshold, hullAirMass } = move;
  // With their stand-ins, so that no missing bin is moved in among those with data.
  const atHull =
    templates.length === 1
      ? stack.tables[templates[0].node]
      : blendAutoTables(stack, templates, model, hullThreshold, hullAirMass);
  if (kind === "psf-parameters") return psfParametersBeyond(move, stack, atHull);
  return [kind === "cut" ? cutsBeyond(move, stack, atHull[0]) : areaBeyond(move, atHull[0])];
}

export function blendBeyond(stack: Stack, move: Move): Blend {
  const { data, warnings } =
    "tables" in stack ? { data: tablesBeyond(move, stack), warnings: [] } : buildPdf(stack, pdfsBeyond(move, stack));
  return finishBlend(stack, move.templates, { data, method: "auto", warnings });
}
