// Blends of effective areas. Plain tables have shape (energies, offsets); packed ones have assembly/area.ts's layout.
import { AREA_SOURCE_BYTES, kernels, LOG_SOURCE_BYTES } from "./compiled.js";
import { Arena, floatsAt, memory, padded, setEnergies } from "./memory.js";

/** Offsets become the fastest axis; the steps count rows of them. The result is in memory that threads share. */
function pack(tables: readonly Float32Array[], energies: number, energyStep: number, tableStep: number): Float32Array {
  const offsets = tables[0].length / energies;
  const lanes = padded(offsets);
  const packed = new Float32Array(new SharedArrayBuffer(4 * lanes * energies * tables.length));
  tables.forEach((table, k) => {
    for (let lane = 0; lane < offsets; lane++) {
      for (let bin = 0; bin < energies; bin++)
        packed[(k * tableStep + bin * energyStep) * lanes + lane] = table[lane * energies + bin];
    }
  });
  return packed;
}

/** An area and its dA/d(ln E), as the functions below read them. */
export function packSpline(area: Float32Array, slopes: Float32Array, energies: number): Float32Array {
  return pack([area, slopes], energies, 2, 1);
}

/** Fields of `cells` values, given one after another, as `ShiftedArea.curvature` takes them. */
export function packFields(fields: Float32Array, cells: number, energies: number): Float32Array {
  const each = Array.from({ length: fields.length / cells }, (_, k) => fields.subarray(k * cells, (k + 1) * cells));
  return each.length ? pack(each, energies, 1, energies) : fields;
}

/** How all templates of a call are read: by a cubic Hermite spline, at `shiftedBins`, averaged over `multiples` of the shift. */
export interface AreaShift {
  logEnergy: Float64Array;
  multiples: readonly number[];
  fadeFrom: number;
}

/** The address of the shifted area; `bytes` is its size. */
function putShifted(arena: Arena, spline: number, bytes: number, shift: number, how: AreaShift): number {
  const { logEnergy, multiples, fadeFrom } = how;
  const field = arena.reserve(bytes);
  kernels.clear(field, bytes);
  for (const multiple of multiples)
    kernels.addShiftedArea(field, spline, bytes / logEnergy.length, 1 / multiples.length, multiple * shift, fadeFrom);
  return field;
}

/** A plain table of `cells` values. */
function unpack(arena: Arena, field: number, bytes: number, row: number, cells: number): Float32Array {
  const values = arena.reserve(bytes);
  kernels.unpackField(values, field, row);
  return floatsAt(values, cells);
}

/** One template, shifted; a plain table of `cells` values. */
export function shiftedArea(cells: number, spline: Float32Array, shift: number, how: AreaShift): Float32Array {
  const arena = new Arena();
  const bytes = spline.byteLength / 2;
  setEnergies(arena, how.logEnergy);
  const field = putShifted(arena, arena.put(spline), bytes, shift, how);
  return unpack(arena, field, bytes, bytes / how.logEnergy.length, cells);
}

export interface ShiftedArea {
  spline: Float32Array;
  shift: number;
  weight: number;
  /** Its factor in the sum. */
  factor: number;
  /** From 0 to 1: how much of its distance from the weighted mean the result may go. */
  influence: number;
  /** A field for each of `curvatureFactors`, read linearly at the whole shift; or empty. */
  curvature: Float32Array;
  curvatureFactors: readonly number[];
}

/**
 * exp(Σ weight × curvatureFactors · curvature) × Σ factor × area, held within the shifted areas' range by their
 * influence, times the influence of the templates whose own bin is filled, if that is below 1. A plain table.
 */
export function blendShiftedAreas(cells: number, areas: readonly ShiftedArea[], how: AreaShift): Float32Array {
  const bytes = areas[0].spline.byteLength / 2;
  const row = bytes / how.logEnergy.length;
  const arena = new Arena();
  setEnergies(arena, how.logEnergy);
  const sources = arena.reserve(AREA_SOURCE_BYTES * areas.length);
  const field = arena.reserve(bytes);
  kernels.clear(field, bytes);
  for (let k = 0; k < areas.length; k++) {
    const { spline, shift, weight, factor, influence, curvature, curvatureFactors } = areas[k];
    const own = arena.put(spline);
    const shifted = putShifted(arena, own, bytes, shift, how);
    if (curvature.length) {
      const fields = arena.put(curvature);
      kernels.findShiftedBins(shift, how.fadeFrom);
      for (let term = 0; term < curvatureFactors.length; term++)
        kernels.addField(field, fields + term * bytes, row, weight * curvatureFactors[term]);
    }
    kernels.setAreaSource(sources, k, own, shifted, weight, factor, influence);
  }
  kernels.blendAreas(field, sources, areas.length, row);
  return unpack(arena, field, bytes, row, cells);
}

/** 2^(Σ weight × logs), with 0 where that is at most 1. `logsOf` gives a table's base-2 logarithms. */
export function blendLogarithms(
  tables: readonly { table: Float32Array; weight: number }[],
  logsOf: (table: Float32Array) => Float64Array,
): Float32Array {
  const cells = tables[0].table.length;
  const arena = new Arena();
  const sources = arena.reserve(LOG_SOURCE_BYTES * tables.length);
  for (let k = 0; k < tables.length; k++) {
    const logs = arena.reserve(8 * padded(cells));
    memory.doubles.set(logsOf(tables[k].table), logs / 8);
    kernels.setLogSource(sources, k, logs, tables[k].weight);
  }
  const values = arena.reserve(4 * padded(cells));
  kernels.blendLogs(values, cells, sources, tables.length);
  return floatsAt(values, cells);
}
