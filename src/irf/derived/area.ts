// The effective area at one offset, in m².
import type { Irf } from "../irf.js";
import { axisStencil, blendValues, curveStencil, filledStencil, type Stencil } from "./stencil.js";

/** Cells without data, which are NaN, are left out. */
function blendKnown(stencil: Stencil, values: Float32Array | Float64Array): number {
  const whole = blendValues(stencil, values);
  if (!Number.isNaN(whole) || Number.isNaN(values[stencil.own])) return whole;
  const known = filledStencil(stencil, (cell) => !Number.isNaN(values[cell]));
  return known ? blendValues(known, values) : NaN;
}

/** Shape (energy bins); NaN in a bin without data. Undefined beyond the table's offsets. */
export function areaAtOffset({ axes, data: [values], missing }: Irf, offset: number): Float64Array | undefined {
  const rows = axisStencil(axes[1], offset);
  const bins = axes[0].lo.length;
  if (!rows) return undefined;
  const table = missing ? values.slice() : values;
  for (const cell of missing ?? []) table[cell] = NaN;
  const stencil = { ...rows, cells: rows.cells.map((row) => bins * row), own: bins * rows.own };
  return axes[0].lo.map(() => {
    const area = blendKnown(stencil, table);
    stencil.own++;
    for (let k = 0; k < stencil.cells.length; k++) stencil.cells[k]++;
    return area;
  });
}

/** At true energies in TeV. 0 in a bin without data, and NaN outside the axes. */
export function areaCurve(aeff: Irf, energies: readonly number[], offset: number): number[] {
  const area = areaAtOffset(aeff, offset);
  return curveStencil(aeff.axes[0], energies).map((stencil) =>
    stencil && area ? Math.max(blendKnown(stencil, area) || 0, 0) : NaN,
  );
}

/** One area over another, read as by `areaCurve`. NaN where the other is 0. */
export function areaRatios(one: Irf, other: Irf, energies: readonly number[], offset: number): number[] {
  const above = areaCurve(one, energies, offset);
  return areaCurve(other, energies, offset).map((below, k) => (below > 0 ? above[k] / below : NaN));
}
