// Which zeros of a template are no measurement. Tables have shape (energies, rows), and NaN marks a cell without data.
import { extent } from "../../base/numbers.js";

/** An area has died away below this share of its offset's peak, the level from which errors are scored too. */
const DIED_AWAY = 0.01;
/** From this share of the peak on, a simulation has too many events for a bin to stay empty by chance. */
const WELL_FILLED = 0.1;

const isPositive = (value: number): boolean => value > 0;
const peakOf = (values: Float32Array): number => extent(values)[1];

export function rowsOf(table: Float32Array, energies: number): Float32Array[] {
  return Array.from({ length: table.length / energies }, (_, row) =>
    table.subarray(row * energies, (row + 1) * energies),
  );
}

/** In place: the zeros above an area that had not died away, and the holes in a well filled one. */
export function markAbruptZeros(area: Float32Array, energies: number): void {
  for (const row of rowsOf(area, energies)) {
    const peak = peakOf(row);
    let last = -1;
    row.forEach((value, bin) => {
      if (!(value > 0)) return;
      if (last >= 0 && Math.min(row[last], value) >= WELL_FILLED * peak) row.fill(NaN, last + 1, bin);
      last = bin;
    });
    if (last >= 0 && row[last] >= DIED_AWAY * peak) row.fill(NaN, last + 1);
  }
}

/**
 * The first bin with data of an area's fullest offset. It is `abrupt` if it is already well filled, which no threshold
 * is: the simulation, or a cut in true energy, began there. After NaN it is not, as those bins get stand-ins.
 */
export function startOf(area: Float32Array, energies: number): { bin: number; abrupt: boolean } | undefined {
  const peak = peakOf(area);
  const row = rowsOf(area, energies).find((values) => peak > 0 && values.includes(peak));
  if (!row) return undefined;
  const bin = row.findIndex(isPositive);
  return { bin, abrupt: row[bin] >= WELL_FILLED * peak && !Number.isNaN(row[bin - 1]) };
}

/** In place: the zeros above an area's last bin where another node goes on, and an empty offset that another fills well. */
export function markShortAreas(areas: readonly Float32Array[], energies: number): void {
  const tables = areas.map((area) => ({ rows: rowsOf(area, energies), peak: peakOf(area) }));
  const filled = tables.filter(({ peak }) => peak > 0);
  tables[0].rows.forEach((_, row) => {
    const ends = filled.map(({ rows }) => rows[row].findLastIndex(isPositive) + 1);
    const [, furthest] = extent(ends);
    const matters = filled.some(({ rows, peak }) => peakOf(rows[row]) >= WELL_FILLED * peak);
    filled.forEach(({ rows }, k) => (ends[k] || matters) && rows[row].fill(NaN, ends[k], furthest));
  });
}

/**
 * In place, for a background or the columns of a PDF: the energies that are empty throughout the field of view, above
 * the fullest one. Single cells are often empty by chance, and low energies because of the threshold.
 */
export function markEmptyEnergies(table: Float32Array, energies: number): void {
  const counts = new Uint32Array(energies);
  for (let start = 0; start < table.length; start += energies)
    for (let bin = 0; bin < energies; bin++) if (table[start + bin] > 0) counts[bin]++;
  const [, most] = extent(counts);
  for (let bin = counts.indexOf(most); bin < energies && most > 0; bin++)
    if (!counts[bin]) for (let cell = bin; cell < table.length; cell += energies) table[cell] = NaN;
}
