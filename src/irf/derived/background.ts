// The background in the ON region, in bins of reconstructed energy.
import { fastExp } from "../../base/fast-exp.js";
import type { Irf, IrfSet } from "../irf.js";
import { coneSolidAngle } from "../pdf-layout.js";
import { requireOffset } from "./response.js";
import { integrateLog } from "./quadrature.js";
import { axisTaps, joinTaps, logKnots, tapsAt } from "./taps.js";
import { rateAt, ringAt, valueAt } from "./value.js";

const MEV_PER_TEV = 1e6;
/** In ln E. A table's edge this close to a bin's is that edge, rounded in another way. */
const SAME_EDGE = 0.01;

/** `backgroundRate` at one offset, for many energies: the places in the field are blended once for each energy bin. */
export function rateCurve(bkg: Irf, offset: number): (energy: number) => number {
  const [axis, ...field] = bkg.axes;
  const [values] = bkg.data;
  const bins = axis.lo.length;
  const places = ringAt(bkg, offset).flatMap((place) => tapsAt(field, place) ?? []);
  // Shape (places, bins): ln of the rate, which is not finite next to an empty cell.
  const logs = new Float64Array(places.length * bins);
  places.forEach(({ cells, weights }, place) => {
    for (let k = 0; k < cells.length; k++) {
      for (let bin = 0; bin < bins; bin++)
        logs[place + places.length * bin] += weights[k] * Math.log(values[bin + bins * cells[k]]);
    }
  });
  return (energy) => {
    const taps = axisTaps(axis, energy);
    if (!taps) return NaN;
    const below = places.length * taps.cells[0];
    const above = places.length * taps.cells[taps.cells.length - 1];
    const share = 1 - taps.weights[0];
    let total = 0;
    for (let place = 0; place < places.length; place++) {
      const log = logs[below + place] + share * (logs[above + place] - logs[below + place]);
      if (Number.isFinite(log)) total += fastExp(log);
      else if (values[taps.own + bins * places[place].own] > 0)
        total += rateAt(values, joinTaps(taps, bins, places[place]));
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
  const curve = rateCurve(bkg, offset);
  const fixed = coneSolidAngle(onRadius ?? NaN);
  const solidAngleAt = (energy: number): number =>
    cut && onRadius === undefined ? coneSolidAngle(valueAt(cut, [energy, offset], "nearest")) : fixed;
  const knots = [bkg, ...(cut && onRadius === undefined ? [cut] : [])].flatMap(({ axes }) => logKnots(axes[0]));
  const spectrum = (energy: number): number => {
    const rate = curve(energy) * solidAngleAt(energy) * MEV_PER_TEV;
    return rate > 0 ? rate : NaN;
  };
  return edges.slice(1).map((high, bin) => integrateLog(spectrum, edges[bin], high, knots, SAME_EDGE));
}
