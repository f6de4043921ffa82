// How far `auto`'s effective area is likely to be off, bin by bin: the error of docs/accuracy.md before its factor k, in ln. Shape (energies, offsets).
import { rowPeaks } from "../../irf/row-peaks.js";
import { linedUpLogAreas } from "./area.js";
import { departures, smoothed, weightedSum, type Move } from "./trend.js";

// These three shares are rounded fits to the CTAO, LST-1 and H.E.S.S. files. A grid's own calibration rescales them.
/** Of the lined-up templates' disagreement: the share that is error, and the share that curvature leaves. */
const DISAGREEMENT = 1 / 3;
const CURVED_DISAGREEMENT = 1 / 6;
/** Of the squared trend that was extrapolated. */
const TREND_VARIANCE = 1 / 3;

/** In ln E: 0.2 decades. Closer bins of a table that was itself interpolated do not show its noise. */
const NOISE_STEP = 0.46;
/** In ln E. A variance from one bin is itself mostly chance. */
const VARIANCE_SMOOTHING = 0.5;
/** Of an offset's peak: bins well below it have no say in the mean over the offsets. */
const FAINT = 0.01;

/** share² f² + R[f]. R is the squared second difference, which for white noise is the variance half way between two nodes. */
function varianceOf(field: Float64Array, share: number, logEnergy: Float64Array): Float64Array {
  const energies = logEnergy.length;
  const step = Math.max(1, Math.round((NOISE_STEP * (energies - 1)) / (logEnergy[energies - 1] - logEnergy[0])) || 1);
  const variance = new Float64Array(field.length);
  for (let start = 0; start < field.length; start += energies) {
    for (let bin = 0; bin < energies; bin++) {
      const at = start + Math.min(bin, energies - 1 - step);
      const rough = at - start < step ? 0 : field[at] - (field[at - step] + field[at + step]) / 2;
      variance[start + bin] = (share * field[start + bin]) ** 2 + rough * rough;
    }
  }
  return variance;
}

/** `area` is the estimate for `move`. The error is 0 at a node, and continuous across the hull. */
export function areaScatter(move: Move, area: Float32Array): Float64Array {
  const { model, templates, trend } = move;
  const { logEnergy } = model;
  const energies = logEnergy.length;
  const apart = departures(move, linedUpLogAreas(move, area));
  const share = templates[0].curvature.threshold.length ? CURVED_DISAGREEMENT : DISAGREEMENT;
  const parts = weightedSum(templates, (node) => varianceOf(apart(node), share, logEnergy));
  if (trend.length)
    varianceOf(weightedSum(trend, apart), Math.sqrt(TREND_VARIANCE), logEnergy).forEach(
      (variance, cell) => (parts[cell] += variance),
    );
  const variance = smoothed(parts, logEnergy, VARIANCE_SMOOTHING);
  const peaks = rowPeaks(area, energies);
  const [sums, totals] = [new Float64Array(energies), new Float64Array(energies)];
  for (let cell = 0; cell < area.length; cell++) {
    const say = area[cell] > 0 ? area[cell] / (area[cell] + FAINT * peaks[cell]) : 0;
    sums[cell % energies] += say * variance[cell];
    totals[cell % energies] += say;
  }
  // Half an offset's own, and half that of all: their templates come from the same showers.
  for (let cell = 0; cell < area.length; cell++)
    variance[cell] =
      area[cell] > 0 ? Math.sqrt((variance[cell] + sums[cell % energies] / totals[cell % energies]) / 2) : 0;
  return variance;
}
