// The background in the ON region, in bins of reconstructed energy.
import type { Irf, IrfSet } from "../irf.js";
import { coneSolidAngle } from "../pdf-layout.js";
import { requireOffset } from "./response.js";
import { blendTaps, tapsAt } from "./taps.js";
import { ringAt, valueAt } from "./value.js";

/** Of the midpoint rule in ln E, which is then good to 1e-4 for an index of 3. */
export const STEPS_PER_DECADE = 100;
const MEV_PER_TEV = 1e6;

/** `backgroundRate` at one offset, for many energies: the places in the field are blended once for each energy bin. */
function rateCurve(bkg: Irf, offset: number): (energy: number) => number {
  const [axis, ...field] = bkg.axes;
  const [values] = bkg.data;
  const bins = axis.lo.length;
  const places = ringAt(bkg, offset).flatMap((place) => {
    const taps = tapsAt(field, place);
    if (!taps) return [];
    const logs = Array.from(axis.lo, (_, bin) => blendTaps(taps, (cell) => Math.log(values[bin + bins * cell])));
    return { place, logs, own: bins * taps.own };
  });
  return (energy) => {
    const taps = tapsAt([axis], [energy]);
    if (!taps) return NaN;
    const { cells, weights } = taps;
    let total = 0;
    for (const { place, logs, own } of places) {
      let log = 0;
      for (let k = 0; k < cells.length; k++) log += weights[k] * logs[cells[k]];
      if (Number.isFinite(log)) total += Math.exp(log);
      else if (values[own + taps.own] > 0) total += valueAt(bkg, [energy, ...place]);
    }
    return total / places.length;
  };
}

/**
 * In s⁻¹ at the rate of the region's centre; shape (bins). NaN if the table is empty, or there is no cut, in any part
 * of a bin. Undefined, with a warning, if the IRFs have no background for the region.
 */
export function backgroundRates(
  { bkg, rad_max: cut }: IrfSet,
  { offset, edges, onRadius }: { offset: number; edges: readonly number[]; onRadius?: number },
  warnings: string[],
): number[] | undefined {
  if (!bkg || !(onRadius ?? cut)) {
    warnings.push(`there is no ${bkg ? "rad_max" : "bkg"}, so no background and no significance`);
    return undefined;
  }
  requireOffset(bkg, offset);
  const rateAt = rateCurve(bkg, offset);
  const radiusAt = (energy: number): number => onRadius ?? (cut ? valueAt(cut, [energy, offset], "nearest") : NaN);
  return edges.slice(1).map((high, bin) => {
    const steps = Math.ceil(Math.log10(high / edges[bin]) * STEPS_PER_DECADE - 1e-3) || 1;
    const width = Math.log(high / edges[bin]) / steps;
    let total = 0;
    for (let step = 0.5; step < steps; step++) {
      const energy = edges[bin] * Math.exp(step * width);
      const rate = rateAt(energy) * coneSolidAngle(radiusAt(energy));
      if (!(rate > 0)) return NaN;
      total += rate * energy * MEV_PER_TEV * width;
    }
    return total;
  });
}
