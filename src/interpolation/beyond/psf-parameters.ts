// A PSF_3GAUSS or PSF_KING beyond the hull: formula (13) of docs/methods.md. Columns have shape (energies, offsets).
import type { Irf } from "../../irf/irf.js";
import { isFilledPsf, normalizeParametricPsf, psfTail } from "../../irf/psf-models.js";
import { shiftedBins } from "../../kernels/shift.js";
import { isPsfWidth } from "../methods/linear-psf.js";
import { nearestFilled } from "../nearest-filled.js";
import type { ValueStack } from "../stack.js";
import { linedUp, smoothTrend, TUNED_SHARE, type Move } from "./trend.js";

type Psf = Pick<Irf, "class" | "data">;

const knownMedians = new WeakMap<Float32Array[], Float32Array>();

function filledSources(psf: Psf, energies: number): Int32Array {
  return nearestFilled(psf.data[0].length, energies, (cell) => isFilledPsf(psf, cell));
}

/** ln(radius / deg) that holds half, which is steady where a fit's single parameters are not. NaN in an empty offset. */
function logMedians(psf: Psf, energies: number): Float32Array {
  const medians =
    knownMedians.get(psf.data) ??
    Float32Array.from(filledSources(psf, energies), (cell) => {
      let log = 0;
      for (let step = 8; step > 1e-6; step /= 2) log += psfTail(psf, cell, Math.exp(log)) > 0.5 ? step : -step;
      return cell < 0 ? NaN : log;
    });
  knownMedians.set(psf.data, medians);
  return medians;
}

/** (13) The hull's parameters, moved to the point's threshold; all widths then follow the trend of the median. */
export function psfParametersBeyond(move: Move, stack: ValueStack, atHull: Float32Array[]): Float32Array[] {
  const { logEnergy } = move.model;
  const energies = logEnergy.length;
  const source = filledSources({ class: stack.class, data: atHull }, energies);
  const { lower, upper, share } = shiftedBins(logEnergy, move.hullThreshold - move.threshold);
  const trend = smoothTrend(move, TUNED_SHARE, (node) =>
    linedUp(move, node, logMedians({ class: stack.class, data: stack.tables[node] }, energies)),
  );
  const data = atHull.map((column, parameter) =>
    column.map((_, cell) => {
      const bin = cell % energies;
      const [below, above] = [lower[bin], share[bin] > 0 ? upper[bin] : lower[bin]].map((at) => cell - bin + at);
      if (![cell, below, above].some((at) => source[at] === at)) return 0;
      const [a, b] = [column[source[below]], column[source[above]]];
      if (!isPsfWidth(stack.class, parameter)) return a + share[bin] * (b - a);
      // A Gaussian that one side does not use keeps the other's width, while its amplitude fades.
      return (a > 0 && b > 0 ? a * (b / a) ** share[bin] : a || b) * Math.exp(trend[cell]);
    }),
  );
  normalizeParametricPsf({ class: stack.class, data });
  return data;
}
