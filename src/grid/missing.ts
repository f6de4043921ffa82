// Bins without data on a grid: found and bridged at load, and told of in each estimate.
import { extent, nearlyEqual, rounded } from "../base/numbers.js";
import { sharedCopy } from "../base/shared-memory.js";
import { listed } from "../base/text.js";
import type { Stack } from "../interpolation/blend.js";
import { completeTable } from "../interpolation/missing/complete.js";
import { markAbruptZeros, markEmptyEnergies, markShortAreas, rowsOf, startOf } from "../interpolation/missing/find.js";
import type { Gaps } from "../interpolation/missing/gaps.js";
import { axisCenters, axisEdges } from "../irf/axis.js";
import { CLASSES } from "../irf/classes.js";
import { sizeOf, type Irf, type IrfFrame } from "../irf/irf.js";
import { pdfLayout } from "../irf/pdf-layout.js";
import { isFilledPsf } from "../irf/psf-models.js";
import type { GridComponent } from "./grid.js";
import type { Template } from "./template.js";

/** In place, on the template's own axes, so that rebinning does not mix these zeros with data. */
export function markOwnGaps({ frame, table }: Template): void {
  const { kind } = CLASSES[frame.class];
  if (!Array.isArray(table)) return;
  if (kind === "area") markAbruptZeros(table[0], frame.axes[0].lo.length);
  if (kind === "rate") markEmptyEnergies(table[0], frame.axes[0].lo.length);
}

/** Of AEFFs on their own axes. Such zeros cannot be told from a cut, so they count as real, but not in silence. */
export function abruptStartWarnings(areas: readonly Template[]): string[] {
  const starts = areas.flatMap(({ frame: { axes }, table, file }) => {
    const start = Array.isArray(table) ? startOf(table[0], axes[0].lo.length) : undefined;
    return start ? [{ file, abrupt: start.abrupt, energy: axisEdges(axes[0])[start.bin] }] : [];
  });
  const [lowest] = extent(starts.map(({ energy }) => energy));
  const late = starts
    .filter(({ abrupt, energy }) => abrupt && !nearlyEqual(energy, lowest))
    .map(({ file, energy }) => `${file} at ${rounded(energy, 3)} TeV`);
  if (!late.length) return [];
  return [
    `aeff starts abruptly in ${listed(late, 3)}, while other templates go lower; it counts as 0 below, so between nodes the area near there can be far too low. If those energies were not simulated, bins of NaN say so`,
  ];
}

/** By node, shape (energies, offsets): NaN where a PDF is missing. Above `top`, in TeV, there is no area, so none is. */
function missingPdfs(frame: IrfFrame, stack: Stack, top: number): Float32Array[] {
  const tables =
    "pdfs" in stack
      ? stack.pdfs.map(({ first, offsets }) => Float32Array.from(first, (_, at) => +(offsets[at + 1] > offsets[at])))
      : stack.tables.map((data) => data[0].map((_, cell) => +isFilledPsf({ class: stack.class, data }, cell)));
  const centers = axisCenters(frame.axes[0]);
  const energies = centers.length;
  // A column is missing only at an energy and an offset that some node has.
  const [atEnergy, atOffset] = [new Set<number>(), new Set<number>()];
  for (const table of tables) {
    table.forEach((filled, cell) => {
      if (!filled) return;
      atEnergy.add(cell % energies);
      atOffset.add(Math.floor(cell / energies));
    });
    markEmptyEnergies(table, energies);
    for (const row of rowsOf(table, energies)) if (!row.includes(1)) row.fill(NaN);
  }
  const expected = (cell: number): boolean =>
    atEnergy.has(cell % energies) && atOffset.has(Math.floor(cell / energies)) && centers[cell % energies] < top;
  return tables.map((table) => table.map((value, cell) => (Number.isNaN(value) && expected(cell) ? NaN : 0)));
}

function cellsWithoutData(table: Float32Array): Int32Array {
  const cells = [];
  for (let cell = 0; cell < table.length; cell++) if (Number.isNaN(table[cell])) cells.push(cell);
  return sharedCopy(Int32Array, cells);
}

/** The stack with its `missing` cells noted, and areas and rates completed in place. `nearest` lists a node's neighbours, and `top` is the AEFF's highest energy. */
export function completeStack(frame: IrfFrame, stack: Stack, nearest: (node: number) => number[], top: number): Stack {
  const { kind } = CLASSES[frame.class];
  if (kind === "cut") return stack;
  const holdsValues = "tables" in stack && kind !== "psf-parameters";
  const tables = holdsValues ? stack.tables.map(([table]) => table) : missingPdfs(frame, stack, top);
  const logEnergy = axisCenters(frame.axes[0]).map(Math.log);
  if (kind === "area") markShortAreas(tables, logEnergy.length);
  if (!tables.some((table) => table.includes(NaN))) return stack;
  const missing = tables.map(cellsWithoutData);
  if (holdsValues) {
    const others = (node: number): Float32Array[] => nearest(node).map((other) => tables[other]);
    const whole = tables.map((table, node) =>
      missing[node].length ? completeTable(table, others(node), logEnergy) : table,
    );
    whole.forEach((table, node) => tables[node].set(table));
  }
  return { ...stack, missing };
}

/** "from 50.1 to 200 TeV", with " (at some offsets)" unless the cells are all that these energies have. */
function describeCells({ class: name, axes }: IrfFrame, cells: readonly number[]): string {
  const edges = axisEdges(axes[0]);
  const energies = edges.length - 1;
  const counts = new Uint32Array(energies);
  for (const cell of cells) counts[cell % energies]++;
  const ranges: string[] = [];
  for (let bin = 0, start = 0; bin < energies; bin++) {
    if (!counts[bin]) start = bin + 1;
    else if (!counts[bin + 1]) ranges.push(`${rounded(edges[start], 3)} to ${rounded(edges[bin + 1], 3)} TeV`);
  }
  const rows = sizeOf(axes.slice(1).filter((axis) => axis.name !== CLASSES[name].pdfAxis));
  const everywhere = counts.every((count) => count === 0 || count === rows);
  return `from ${listed(ranges, 6)}${everywhere ? "" : " (at some offsets)"}`;
}

export function gapWarnings({ frame, files }: Pick<GridComponent, "frame" | "files">, gaps?: Gaps): string[] {
  if (!gaps) return [];
  const { component, kind } = CLASSES[frame.class];
  const lacking = gaps.nodes.map((node) => files[node]);
  const outcome = kind === "area" || kind === "rate" ? "; it is given as 0 there" : "";
  const warnings = [];
  if (gaps.some.length)
    warnings.push(
      `${component} rests on fewer templates ${describeCells(frame, gaps.some)}: data are missing in ${listed(lacking, 3)}`,
    );
  if (gaps.all.length)
    warnings.push(`${component} has no data in any template in use ${describeCells(frame, gaps.all)}${outcome}`);
  return warnings;
}

/** In place: empty a template where its estimate lacks data, so that `irfDistance` passes over those cells. */
export function withoutGaps(truth: Irf, gaps?: Gaps): Irf {
  if (!gaps) return truth;
  const layout = CLASSES[truth.class].kind === "pdf" ? pdfLayout(truth) : undefined;
  for (const cell of [...gaps.some, ...gaps.all]) {
    if (layout) layout.widths.forEach((_, bin) => (truth.data[0][layout.starts[cell] + bin * layout.stride] = 0));
    else for (const column of truth.data) column[cell] = 0;
  }
  return truth;
}
