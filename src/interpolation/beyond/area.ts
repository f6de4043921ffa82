// The effective area beyond the hull, in m²: formula (11) of docs/methods.md. Tables have shape (energies, offsets).
import { rowPeaks } from "../../irf/row-peaks.js";
import { shiftedArea } from "../../kernels/area.js";
import { areaSpline, lightPool } from "../auto/area.js";
import { damped, trendOf, type Move } from "./trend.js";

/** Of an offset's peak: a tenth of the least area that an analysis uses. It keeps the logarithm of an empty bin finite. */
const LOG_FLOOR = 1e-3;

function moved({ model }: Move, cells: number, spline: Float32Array, shift: number, ratio: number): Float32Array {
  const area = shiftedArea(cells, spline, shift, { logEnergy: model.logEnergy, multiples: [1], fadeFrom: Infinity });
  for (let cell = 0; cell < cells; cell++) area[cell] = Math.max(area[cell], 0) * lightPool(ratio);
  return area;
}

/** Lⱼ: ln of a node's area, moved to the point's threshold and air mass. `area` is the point's, and sets the floor. */
export function linedUpLogAreas(move: Move, area: Float32Array): (node: number) => Float64Array {
  const { model, threshold, airMass } = move;
  const peaks = rowPeaks(area, model.logEnergy.length);
  return (node) => {
    const own = model.traits[node];
    const lined = moved(move, area.length, model.derived[node], own.threshold - threshold, airMass / own.airMass);
    const logs = new Float64Array(area.length);
    for (let cell = 0; cell < logs.length; cell++)
      logs[cell] = peaks[cell] > 0 ? Math.log(lined[cell] + LOG_FLOOR * peaks[cell]) : NaN;
    return logs;
  };
}

/** (11) The hull's area, moved to the point's threshold and air mass, with the trend that is left between the templates. */
export function areaBeyond(move: Move, atHull: Float32Array): Float32Array {
  const spline = areaSpline(atHull, move.model.logEnergy);
  const area = moved(move, atHull.length, spline, move.hullThreshold - move.threshold, move.airMass / move.hullAirMass);
  const trend = trendOf(move, linedUpLogAreas(move, area));
  return area.map((value, cell) => value * Math.exp(damped(trend[cell])));
}
