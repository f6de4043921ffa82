// A PSF_3GAUSS or PSF_KING beyond the hull: formula (13) of docs/methods.md. Columns have shape (energies, offsets).
import type { Irf } from "../../irf/irf.js";
import { isFilledPsf, normalizeParametricPsf, psfTail } from "../../irf/psf-models.js";
import { shiftedBins } from "../../kernels/shift.js";
import { isPsfWidth } from "../methods/linear-psf.js";
import type { ValueStack } from "../stack.js";
import { linedUp, smoothTrend, TUNED_SHARE, type Move } from "./trend.js";

type Psf = Pick<Irf, "class" | "data">;

const knownMedians = new WeakMap<Float32Array[], Float32Array>();

/** ln(radius / deg) that holds half, which is steady where a fit's single parameters are not. */
function logMedians(psf: Psf): Float32Array {
  const medians =
    knownMedians.get(psf.data) ??
    psf.data[0].map((_, cell) => {
      let log = 0;
      for (let step = 8; step > 1e-6; step /= 2) log += psfTail(psf, cell, Math.exp(log)) > 0.5 ? step : -step;
      return isFilledPsf(psf, cell) ? log : NaN;
    });
  knownMedians.set(psf.data, medians);
  return medians;
}

/** (13) The hull's parameters, moved to the point's threshold; all widths then follow the trend of the median. */
export function psfParametersBeyond(move: Move, stack: ValueStack, atHull: Float32Array[]): Float32Array[] {
  const { logEnergy } = move.model;
  const energies = logEnergy.length;
  const { lower, upper, share } = shiftedBins(logEnergy, move.hullThreshold - move.threshold);
  const trend = smoothTrend(move, TUNED_SHARE, (node) =>
    linedUp(move, node, logMedians({ class: stack.class, data: stack.tables[node] })),
  );
  const data = atHull.map((column, parameter) =>
    column.map((_, cell) => {
      const bin = cell % energies;
      const [below, above] = [lower[bin], share[bin] > 0 ? upper[bin] : lower[bin]].map((at) => cell - bin + at);
      const [a, b] = [column[below], column[above]];
      if (!isPsfWidth(stack.class, parameter)) return a + share[bin] * (b - a);
      // A Gaussian that one side does not use keeps the other's width, while its amplitude fades.
      return (a > 0 && b > 0 ? a * (b / a) ** share[bin] : a || b) * Math.exp(trend[cell]);
    }),
  );
  normalizeParametricPsf({ class: stack.class, data });
  return data;
}
