import { kernels } from "./compiled.js";
import { Arena, memory, setEnergies } from "./memory.js";

/** Where a template is read for each energy bin: `share` of the way from bin `lower` to bin `upper`. Shape (energies). */
export interface ShiftedBins {
  lower: Uint32Array;
  upper: Uint32Array;
  share: Float64Array;
}

/**
 * At ln E + shift × (1 - u²), held at the table's ends. u is 0 up to ln E = `fadeFrom`, and 1 at the top.
 * A table of fewer than three bins has no shape to move, and is not shifted.
 */
export function shiftedBins(logEnergy: Float64Array, shift: number, fadeFrom = Infinity): ShiftedBins {
  const energies = logEnergy.length;
  setEnergies(new Arena(), logEnergy);
  kernels.findShiftedBins(shift, fadeFrom);
  const [shares, lowers] = [kernels.sharesAt() / 8, kernels.lowersAt() / 4];
  const lower = memory.words.slice(lowers, lowers + energies);
  return {
    lower,
    upper: lower.map((bin) => Math.min(bin + 1, energies - 1)),
    share: memory.doubles.slice(shares, shares + energies),
  };
}
