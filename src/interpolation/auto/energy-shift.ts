// Steps 2 and 3 of `auto` in docs/methods.md. As the threshold rises the whole response moves along ln E, so templates
// are lined up before they are blended:
//
//   A |      template 1    estimate   template 2
//     |        ____________________________________      template i is read at ln E + Dᵢ,
//     |       /           /          /                   Dᵢ = (tᵢ − t)(1 − u²)
//     |      / --------> / <------- /
//     +-----t₁----------t----------t₂-------------top   ln E
//                       u = 0                     u = 1
import { sum } from "../../base/numbers.js";
import { axisCenters, axisEdges, type Axis } from "../../irf/axis.js";
import type { ShiftedBins } from "../../kernels/shift.js";
import { dot } from "../geometry/matrix.js";
import { confine } from "./confine.js";
import type { AutoTemplate } from "./model.js";

/**
 * Events are counted from a spectrum with dN/d(ln E) ∝ E⁻². That is a little steeper than the Crab's, so the mean
 * lies on the area's rise, which moves, and hardly depends on where the simulation ends.
 */
const SPECTRAL_SLOPE = 2;

/** (2) tᵢ = ⟨ln E⟩, weighted by AEFF × E⁻² d ln E and averaged over the offsets that all of them fill; all 0 if there is none. */
export function estimateThresholds(areas: readonly Float32Array[], energy: Axis): number[] {
  const [logs, edges] = [axisCenters(energy).map(Math.log), axisEdges(energy).map(Math.log)];
  const spectrum = logs.map(
    (log, bin) => Math.exp(-SPECTRAL_SLOPE * log) * 2 * Math.min(log - edges[bin], edges[bin + 1] - log),
  );
  const means = areas.map((area) =>
    Array.from({ length: area.length / logs.length }, (_, row) => {
      const counts = spectrum.map((flux, bin) => flux * area[row * logs.length + bin]);
      return sum(counts.map((count, bin) => count * logs[bin])) / sum(counts);
    }),
  );
  const filled = means[0].map((_, row) => means.every((own) => Number.isFinite(own[row])));
  return means.map((own) => sum(own.filter((_, row) => filled[row])) / (filled.filter(Boolean).length || 1));
}

/** (3) t = Σ wᵢ (tᵢ − ½ dᵢᵀ Hᵢ dᵢ), held within the templates' range. */
export function blendThresholds(templates: readonly AutoTemplate[]): number {
  let curved = 0;
  for (const { weight, threshold, curvatureFactors, curvature } of templates)
    curved += weight * (threshold + dot(curvature.threshold, curvatureFactors));
  return confine(
    curved,
    templates,
    templates.map(({ threshold }) => threshold),
  );
}

/** A table's value, linear in ln E, for one shifted energy bin of the row that starts at `start`. */
export function readShifted(
  { lower, upper, share }: ShiftedBins,
  table: Float32Array,
  start: number,
  bin: number,
): number {
  const below = table[start + lower[bin]];
  return below + share[bin] * (table[start + upper[bin]] - below);
}
