// Bins without data on a grid: found, masked and given stand-ins at load, and told of in each exported table.
import { extent, nearlyEqual, rounded } from "../base/numbers.js";
import { sharedCopy } from "../base/shared-memory.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import type { Stack } from "../interpolation/blend.js";
import { completeTable } from "../interpolation/missing/complete.js";
import { markAbruptZeros, markEmptyEnergies, markShortAreas, rowsOf, startOf } from "../interpolation/missing/find.js";
import { EMPTY, MISSING, SIMULATED, type Gaps } from "../interpolation/missing/mask.js";
import { standInCells } from "../interpolation/nearest-filled.js";
import { isFilled, pickColumns } from "../interpolation/sparse-pdf.js";
import { axisCenters, axisEdges } from "../irf/axis.js";
import { CLASSES } from "../irf/classes.js";
import { sizeOf, type Irf, type IrfFrame } from "../irf/irf.js";
import { pdfLayout } from "../irf/pdf-layout.js";
import { isFilledPsf, normalizePsfCell, psfRadius } from "../irf/psf-models.js";
import type { GridComponent } from "./grid.js";
import type { Template } from "./template.js";
import { widening } from "../interpolation/missing/widening.js";
import { isPsfWidth } from "../interpolation/methods/linear-psf.js";

/** In place, on the template's own axes, so that rebinning does not mix these zeros with data. */
export function markOwnGaps({ frame, table }: Template): void {
  const { kind } = CLASSES[frame.class];
  if (!Array.isArray(table)) return;
  if (kind === "area") markAbruptZeros(table[0], frame.axes[0].lo.length);
  if (kind === "rate") markEmptyEnergies(table[0], frame.axes[0].lo.length);
}

/** Of AEFFs on their own axes. Such zeros cannot be told from a cut, so they count as real, but not in silence. */
export function abruptStartWarnings(areas: readonly Template[]): Warning[] {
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
    warning(
      "missing-data",
      `aeff starts abruptly in ${listed(late, 3)}, while other templates go lower; it counts as 0 below, so between nodes the area near there can be far too low. If those energies were not simulated, bins of NaN say so`,
    ),
  ];
}

/** `filled` is by node, shape (energies, offsets): 1 where there is a PDF. Above `top`, in TeV, there is no area, so none is missing. */
function pdfMask(frame: IrfFrame, filled: readonly Float32Array[], top: number): Uint8Array[] {
  const centers = axisCenters(frame.axes[0]);
  const energies = centers.length;
  // A column is missing only at an energy and an offset that some node has.
  const [atEnergy, atOffset] = [new Set<number>(), new Set<number>()];
  for (const table of filled) {
    table.forEach((value, cell) => {
      if (!value) return;
      atEnergy.add(cell % energies);
      atOffset.add(Math.floor(cell / energies));
    });
    markEmptyEnergies(table, energies);
    for (const row of rowsOf(table, energies)) if (!row.includes(1)) row.fill(NaN);
  }
  const expected = (cell: number): boolean =>
    atEnergy.has(cell % energies) && atOffset.has(Math.floor(cell / energies)) && centers[cell % energies] < top;
  const stateOf = (value: number, cell: number): number =>
    value === 1 ? SIMULATED : Number.isNaN(value) && expected(cell) ? MISSING : EMPTY;
  return filled.map((table) => sharedCopy(Uint8Array, table.map(stateOf)));
}

/** Of a binned PDF's last edge: a stand-in's mean is moved no further, so that it stays on the axis. */
const HIGHEST_MEAN = 0.6;
/** In degrees, for a parametric PSF's stand-in. */
const WIDEST_MEDIAN = 1;

/** An empty column gets the PDF of its nearest energy that has one, widened below the threshold. Parameters and integrals are completed in place. */
function completePdfs(frame: IrfFrame, stack: Stack, top: number): Stack {
  const filled =
    "pdfs" in stack
      ? stack.pdfs.map((pdf) => Float32Array.from(pdf.first, (_, column) => +isFilled(pdf, column)))
      : stack.tables.map((data) => data[0].map((_, cell) => +isFilledPsf({ class: stack.class, data }, cell)));
  if (!filled.some((table) => table.includes(0))) return stack;
  const mask = pdfMask(frame, filled, top);
  const sources = mask.map((own) =>
    standInCells(own.length, frame.axes[0].lo.length, (cell) => own[cell] === SIMULATED),
  );
  const logEnergy = axisCenters(frame.axes[0]).map(Math.log);
  const pick = (values: Float32Array, node: number): void =>
    values.set(values.map((_, cell) => values[sources[node][cell]]));
  stack.integrals?.tables.forEach(pick);
  if ("pdfs" in stack) {
    const { edges } = stack.layout;
    const pdfs = stack.pdfs.map((pdf, node) => {
      const factorOf = widening(
        (column) => pdf.mean[column],
        sources[node],
        logEnergy,
        HIGHEST_MEAN * edges[edges.length - 1],
      );
      return pickColumns(pdf, sources[node], edges, factorOf);
    });
    return { ...stack, mask, pdfs };
  }
  stack.tables.forEach((data, node) => {
    const psf = { class: stack.class, data };
    const factorOf = widening((cell) => psfRadius(psf, cell, 0.5), sources[node], logEnergy, WIDEST_MEDIAN);
    const factors = Array.from(mask[node], (state, cell) => (state === SIMULATED ? 1 : factorOf(cell)));
    for (const column of data) pick(column, node);
    factors.forEach((factor, cell) => {
      if (factor === 1) return;
      data.forEach((column, parameter) => (column[cell] *= isPsfWidth(stack.class, parameter) ? factor : 1));
      normalizePsfCell(psf, cell);
    });
  });
  return { ...stack, mask };
}

/** The stack made whole, with its mask. `nearest` lists a node's neighbours, and `top` is the AEFF's highest energy. */
export function completeStack(frame: IrfFrame, stack: Stack, nearest: (node: number) => number[], top: number): Stack {
  const { kind } = CLASSES[frame.class];
  if (kind === "cut") return stack;
  if ("pdfs" in stack || kind === "psf-parameters") return completePdfs(frame, stack, top);
  const tables = stack.tables.map(([table]) => table);
  const logEnergy = axisCenters(frame.axes[0]).map(Math.log);
  if (kind === "area") markShortAreas(tables, logEnergy.length);
  if (!tables.some((table) => table.includes(NaN))) return stack;
  const mask = tables.map((table) =>
    sharedCopy(
      Uint8Array,
      table.map((value) => (Number.isNaN(value) ? MISSING : SIMULATED)),
    ),
  );
  const others = (node: number): Float32Array[] => nearest(node).map((other) => tables[other]);
  const whole = tables.map((table, node) =>
    table.includes(NaN) ? completeTable(table, others(node), logEnergy) : table,
  );
  whole.forEach((table, node) => tables[node].set(table));
  return { ...stack, mask };
}

/** A view whose estimates keep their stand-ins. */
export function withoutMask(found: GridComponent): GridComponent {
  return { ...found, stack: { ...found.stack, mask: undefined } };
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

/** Of the cells within `range`, in TeV. */
export function gapWarnings(
  { frame, files }: Pick<GridComponent, "frame" | "files">,
  gaps?: Gaps,
  [low, high] = [0, Infinity],
): Warning[] {
  if (!gaps) return [];
  const { component, kind } = CLASSES[frame.class];
  const { lo, hi } = frame.axes[0];
  const [some, all] = [gaps.some, gaps.all].map((cells) =>
    cells.filter((cell) => hi[cell % lo.length] >= low && lo[cell % lo.length] <= high),
  );
  const lacking = listed(
    gaps.nodes.map((node) => files[node]),
    3,
  );
  const outcome = kind === "area" || kind === "rate" ? "; it is given as 0 there" : "";
  const texts = [
    some.length &&
      `${component} rests on fewer templates ${describeCells(frame, some)}: data are missing in ${lacking}`,
    all.length && `${component} has no data in any template in use ${describeCells(frame, all)}${outcome}`,
  ];
  return texts.flatMap((text) => (text ? warning("missing-data", text) : []));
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
