// A background between its cells, in s⁻¹ MeV⁻¹ sr⁻¹. It falls as a power law, so it runs straight in logarithms.
import { fastExp } from "../../base/fast-exp.js";
import { indices } from "../../base/numbers.js";
import { axisCenters, type Axis } from "../axis.js";
import type { Irf } from "../irf.js";
import { axisStencil, ownStencil, stencilAt, type Stencil } from "./stencil.js";

/** In ln: a factor of 20 between two cells. Along energy it is at least that of E⁻⁶. */
const STEEPEST = 3;
const STEEPEST_INDEX = 6;

/**
 * The step in ln to a neighbouring cell. A greater one than `steepest` is no slope but an edge, such as a threshold or a
 * bin that is empty by chance. It fades to none, so that a rate stays continuous as its neighbour nears 0.
 */
function stepTo(neighbour: number, own: number, steepest: number): number {
  const step = Math.log(neighbour / own);
  const size = Math.abs(step);
  return size <= steepest ? step : size < 1.5 * steepest ? Math.sign(step) * (3 * steepest - 2 * size) : 0;
}

const RING = indices(16).map((step) => [Math.cos((step * Math.PI) / 8), Math.sin((step * Math.PI) / 8)]);

/** The places in a background's field of view that stand for an offset: for a BKG_3D, a ring. */
export function placesAt(bkg: Pick<Irf, "class">, offset: number): number[][] {
  return bkg.class === "BKG_3D" ? RING.map(([x, y]) => [offset * x, offset * y]) : [[offset]];
}

/** Those of the places that the table covers. */
export function fieldStencil({ axes: [, ...field] }: Pick<Irf, "axes">, places: readonly number[][]): Stencil[] {
  return places.flatMap((place) => stencilAt(field, place) ?? []);
}

/** Shape (energy bins): the mean over these places; NaN if there are none. */
export function binRates({ axes, data: [values] }: Irf, places: readonly Stencil[]): Float64Array {
  const bins = axes[0].lo.length;
  return axes[0].lo.map((_, bin) => {
    let total = 0;
    for (const { cells, weights, own } of places) {
      const rate = values[bin + bins * own];
      if (!(rate > 0)) continue;
      let log = 0;
      for (let k = 0; k < cells.length; k++)
        if (cells[k] !== own) log += weights[k] * stepTo(values[bin + bins * cells[k]], rate, STEEPEST);
      total += rate * fastExp(log);
    }
    return total / places.length;
  });
}

/** The rate at any reconstructed energy in TeV, from that in each bin; NaN outside the axis. */
export function rateCurve(axis: Axis, rates: Float64Array): (energy: number) => number {
  const centers = axisCenters(axis);
  const steps = rates.subarray(1).map((upper, bin) => {
    const steepest = Math.max(STEEPEST, STEEPEST_INDEX * Math.log(centers[bin + 1] / centers[bin]));
    return stepTo(upper, rates[bin], steepest);
  });
  return (energy) => {
    const stencil = axisStencil(axis, energy);
    if (!stencil) return NaN;
    const { cells, weights, own } = stencil;
    return cells.length === 1
      ? rates[own]
      : rates[own] * fastExp(steps[cells[0]] * (own === cells[0] ? weights[1] : -weights[0]));
  };
}

/** Against reconstructed energy, as the mean over places in the field of view. `nearest` takes each cell's own value. */
export function backgroundCurve(bkg: Irf, places: readonly number[][], nearest = false): (energy: number) => number {
  const stencil = fieldStencil(bkg, places);
  if (!nearest) return rateCurve(bkg.axes[0], binRates(bkg, stencil));
  const rates = binRates(bkg, stencil.map(ownStencil));
  return (energy) => rates[axisStencil(bkg.axes[0], energy)?.own ?? -1] ?? NaN;
}
