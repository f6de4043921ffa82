// The effective area of `auto`, in m²: formula (4) of docs/methods.md. Tables have shape (energies, offsets).
import { rowPeaks } from "../../irf/row-peaks.js";
import { blendShiftedAreas, packFields, packSpline, shiftedArea } from "../../kernels/area.js";
import type { Stencil } from "../geometry/curvature.js";
import { influenceOf } from "./confine.js";
import { curvatureTable } from "./curvature-table.js";
import type { AutoModel, AutoTemplate } from "./model.js";

/**
 * One number cannot say how far each energy moves, so the area is averaged over these multiples of the shift.
 * Their mean is 1, so the threshold is kept; their spread stands for the shift's own uncertainty.
 */
const SHIFT_MULTIPLES = [0.5, 1.5];
/** Of an offset's peak. It keeps the logarithm of an empty bin finite, and noise below 1% out of the curvature. */
const LOG_FLOOR = 0.01;

/** (s/sᵢ)²: the shower's distance grows with air mass, and the light pool's area with its square. */
export function lightPool(airMassRatio: number): number {
  return airMassRatio * airMassRatio;
}

/** A cubic in ln E that does not overshoot: its slope is the harmonic mean of the two secants (Fritsch and Butland 1984). */
export function areaSpline(area: Float32Array, logEnergy: Float64Array): Float32Array {
  const energies = logEnergy.length;
  const slopes = new Float32Array(area.length);
  for (let start = 0; start < area.length; start += energies) {
    const secant = (from: number): number =>
      (area[start + from + 1] - area[start + from]) / (logEnergy[from + 1] - logEnergy[from]);
    for (let bin = 0; bin < energies; bin++) {
      const before = secant(Math.max(bin - 1, 0));
      const after = secant(Math.min(bin, energies - 2));
      slopes[start + bin] = before * after > 0 ? (2 * before * after) / (before + after) : 0;
    }
  }
  return packSpline(area, slopes, energies);
}

/** Hᵢ of ln(A / peak + 0.01), with each neighbour shifted and scaled to the node, whose own table is `area`. */
export function areaCurvature(model: AutoModel, area: Float32Array, node: number, stencil: Stencil): Float32Array {
  const { logEnergy, traits, derived } = model;
  const [cells, energies] = [area.length, logEnergy.length];
  const peaks = rowPeaks(area, energies);
  const field = new Float64Array(cells);
  const { threshold, airMass } = traits[node];
  const how = { logEnergy, multiples: SHIFT_MULTIPLES, fadeFrom: threshold };
  const fields = curvatureTable(stencil, cells, (other) => {
    const shifted = shiftedArea(cells, derived[other], traits[other].threshold - threshold, how);
    const scale = lightPool(airMass / traits[other].airMass);
    for (let cell = 0; cell < cells; cell++)
      field[cell] = peaks[cell] > 0 ? Math.log((scale * shifted[cell]) / peaks[cell] + LOG_FLOOR) : 0;
    return field;
  });
  return packFields(fields, cells, energies);
}

/** (4) A = exp(−½ Σ wᵢ dᵢᵀ Hᵢ dᵢ) Σ vᵢ (s/sᵢ)² Aᵢ, held by (1). `threshold` is t, `airMass` s, and `cells` the table's size. */
export function autoArea(
  cells: number,
  templates: readonly AutoTemplate[],
  { logEnergy, derived }: AutoModel,
  threshold: number,
  airMass: number,
): Float32Array {
  // vᵢ ∝ wᵢ √sᵢ. The root turns weights that are linear in air mass into ones nearly linear in its logarithm.
  let tilted = 0;
  for (const template of templates) tilted += template.weight * Math.sqrt(template.airMass);
  const areas = templates.map((template) => ({
    spline: derived[template.node],
    shift: template.threshold - threshold,
    weight: template.weight,
    factor: ((template.weight * Math.sqrt(template.airMass)) / tilted) * lightPool(airMass / template.airMass),
    influence: influenceOf(template.weight),
    curvature: template.curvature.table,
    curvatureFactors: template.curvatureFactors,
  }));
  return blendShiftedAreas(cells, areas, { logEnergy, multiples: SHIFT_MULTIPLES, fadeFrom: threshold });
}
