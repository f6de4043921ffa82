// One GADF table to axes and values in standard units and order.
import { IrfError, within, unlessRefused } from "../../base/errors.js";
import { nearlyEqual } from "../../base/numbers.js";
import { warning, type Warning } from "../../base/warnings.js";
import type { Header } from "../../fits/header.js";
import { findColumn, parseTable, readNumbers, readReals, type Column, type Table } from "../../fits/table.js";
import { AXIS_UNITS, hasNodes, isEnergy, roundingScale, type Axis, type AxisName } from "../axis.js";
import { AREA_ERROR, AXIS_COLUMNS, CLASSES, type ColumnSpec } from "../classes.js";
import { fitsOrdered, flatten, shapeOf, sizeOf, type Irf } from "../irf.js";
import { isUnitOf, unitFactor } from "../units.js";
import { fallsAlongSecond, storedOrder } from "./axis-order.js";
import type { IrfHdu } from "./classify.js";

export type Warn = (message: Warning) => void;

/** The names that pyirf and lstchain give the bin edges of their cut tables. */
const ROW_EDGE_COLUMNS: [lo: string, hi: string, axis: AxisName][] = [
  ["LOW", "HIGH", "energy"],
  ["RECO_ENERGY_LOW", "RECO_ENERGY_HIGH", "energy"],
  ["ENERG_LO", "ENERG_HI", "energy"],
  ["TRUE_ENERGY_LOW", "TRUE_ENERGY_HIGH", "energy_true"],
];

function invalid(message: string): IrfError {
  return new IrfError("invalid-file", message);
}

function requireColumn(table: Table, names: string[]): Column {
  const column = findColumn(table, ...names);
  if (!column) throw invalid(`column ${names[0]} is missing`);
  return column;
}

function factorOf(column: Column, unit: string, warn: Warn): number {
  if (!column.unit && unit) warn(warning("assumed-layout", `column ${column.name} has no unit; took GADF's ${unit}`));
  return column.unit ? within(`column ${column.name}`, () => unitFactor(column.unit, unit)) : 1;
}

function valueFactor(column: Column, spec: ColumnSpec, warn: Warn): number {
  // SCALE is mostly computed anew from the PSF's shape, so a unit that makes no sense is no reason to refuse a file.
  if (spec.name === "SCALE") return isUnitOf(column.unit, spec.unit) ? unitFactor(column.unit, spec.unit) : 1;
  if (spec.name !== "MATRIX" || !isUnitOf(column.unit, "TeV")) return factorOf(column, spec.unit, warn);
  warn(
    warning(
      "converted",
      `column ${column.name} is labelled ${column.unit}, but a density in migra has no unit; ignored the label`,
    ),
  );
  return 1;
}

function checkAxis(axis: Axis, label: string): void {
  const { lo, hi, name } = axis;
  if (!lo.length || lo.length !== hi.length)
    throw invalid(`axis ${label} has ${lo.length} lower and ${hi.length} upper edges`);
  const [nodes, scale] = [hasNodes(axis), roundingScale(axis)];
  lo.forEach((low, bin) => {
    const finite = Number.isFinite(low) && (Number.isFinite(hi[bin]) || (isEnergy(axis) && hi[bin] === Infinity));
    const follows = bin === 0 || (low > lo[bin - 1] && (low > hi[bin - 1] || nearlyEqual(low, hi[bin - 1], scale)));
    if (!finite || !follows || !(nodes || hi[bin] > low))
      throw invalid(`axis ${label}: bin ${bin + 1} (${low} to ${hi[bin]}) is empty, out of order or not finite`);
  });
  const fromZero = isEnergy(axis) || name === "rad" || name === "migra";
  // `foldNegativeMigra` mends a first bin that is centred on 0.
  const straddles = name === "migra" && hi[0] > 0;
  if (fromZero && !straddles && (lo[0] < 0 || hi[0] === 0) && !(nodes && lo[0] === 0 && !isEnergy(axis)))
    throw invalid(`axis ${label} starts at ${lo[0]}; it must be positive`);
  if (name === "rad" && hi[hi.length - 1] > 180.001) throw invalid(`axis ${label} ends beyond 180 deg`);
  if ((name === "rad" || name === "migra") && nodes && lo.length === 1)
    throw invalid(`axis ${label} has a single node, so it has no width`);
  if (name === "migra" && (lo[0] >= 1 || hi[hi.length - 1] <= 1)) {
    throw invalid(
      `axis ${label} runs from ${lo[0]} to ${hi[hi.length - 1]}, so it cannot be reconstructed over true energy`,
    );
  }
}

/** An axis in ascending order, and whether the file had it descending. */
function readAxis(
  table: Table,
  name: AxisName,
  loNames: string[],
  hiNames: string[],
  warn: Warn,
): { axis: Axis; descending: boolean } {
  const [lo, hi] = [loNames, hiNames].map((names) => {
    const column = requireColumn(table, names);
    const factor = factorOf(column, AXIS_UNITS[name], warn);
    return readNumbers(table, column).map((value) => value * factor);
  });
  const descending = lo[0] > lo[lo.length - 1];
  const axis = descending ? { name, lo: lo.reverse(), hi: hi.reverse() } : { name, lo, hi };
  // No direction is farther off than 180 deg, and other programs find no centre in an endless bin.
  if (name === "offset" && hi[hi.length - 1] === Infinity) hi[hi.length - 1] = 180;
  if (name === "rad" && lo[0] < 0 && hi[0] > 0) lo[0] = 0;
  checkAxis(axis, loNames[0].replace(/_LO$/, ""));
  return { axis, descending };
}

/** lstchain transposes its BKG_2D, which TDIM does not show if there are as many offsets as energies. */
function isSquareLstBackground(header: Header, spec: ColumnSpec, shape: number[]): boolean {
  const fromLstchain = header.text("CREATOR").startsWith("pyirf") && header.text("INSTRUME").startsWith("LST");
  return fromLstchain && spec.name === "BKG" && shape.length === 2 && shape[0] === shape[1];
}

function readValues(
  table: Table,
  header: Header,
  spec: ColumnSpec,
  read: ReturnType<typeof readAxis>[],
  warn: Warn,
): Float32Array {
  const axes = read.map(({ axis }) => axis);
  const column = requireColumn(table, [spec.name, ...(spec.aliases ?? [])]);
  const stored = readReals(table, column);
  // TDIM may describe fewer elements than the field holds; the rest is fill.
  const count = Math.min(stored.length, column.shape?.reduce((size, length) => size * length, 1) ?? Infinity);
  if (count !== sizeOf(axes))
    throw invalid(`column ${column.name} has ${count} values, but the axes make ${shapeOf(axes).join(" × ")}`);
  const transposed = isSquareLstBackground(header, spec, shapeOf(axes)) && fallsAlongSecond(stored, axes[0].lo.length);
  const { order, assumed } = transposed
    ? {
        order: [1, 0],
        assumed: warning(
          "converted",
          "the rate falls along the second dimension; read as (offset, energy), as lstchain writes it",
        ),
      }
    : within(`column ${column.name}`, () => storedOrder(axes, column.shape, header.text(`CREF${column.number}`)));
  if (assumed) warn(assumed);
  const factor = valueFactor(column, spec, warn);
  const asKept = order.every((axis, k) => axis === k && !read[k].descending);
  if (asKept && factor === 1 && stored instanceof Float32Array) return stored.subarray(0, count);
  const view = fitsOrdered(
    stored,
    order.map((axis) => axes[axis].lo.length),
  )
    .transpose(...axes.map((_, axis) => order.indexOf(axis)))
    .step(...read.map(({ descending }) => (descending ? -1 : 1)));
  return flatten(view, factor);
}

/** In place: a first migra bin that reaches below 0 starts at 0 and keeps its probability. */
export function foldNegativeMigra({ axes, data: [densities] }: Irf): void {
  const [energy, migra] = axes;
  if (migra.name !== "migra" || migra.lo[0] >= 0) return;
  const factor = (migra.hi[0] - migra.lo[0]) / migra.hi[0];
  const energies = energy.lo.length;
  for (let start = 0; start < densities.length; start += energies * migra.lo.length)
    for (let at = start; at < start + energies; at++) densities[at] *= factor;
  axes[1] = { ...migra, lo: migra.lo.map((edge, bin) => (bin === 0 ? 0 : edge)) };
}

/** A table in GADF's layout: one row of arrays. */
export function readGadfTable(
  { hdu, class: name }: IrfHdu,
  warn: Warn,
  withNoise = false,
): Pick<Irf, "axes" | "data" | "noise"> {
  const [table, spec] = [parseTable(hdu), CLASSES[name]];
  if (table.rows !== 1) throw invalid(`the table has ${table.rows} rows; GADF's ${name} has one`);
  const read = spec.axes.map((axis) => {
    const [lo, hi] = ["LO", "HI"].map((end) => AXIS_COLUMNS[axis].map((stem) => `${stem}_${end}`));
    const trueEnergyCut = spec.kind === "cut" && axis === "energy" && findColumn(table, "ETRUE_LO");
    return readAxis(table, trueEnergyCut ? "energy_true" : axis, lo, hi, warn);
  });
  const data = spec.columns.map((column) => readValues(table, hdu.header, column, read, warn));
  const axes = read.map(({ axis }) => axis);
  if (!withNoise || name !== "AEFF_2D" || !findColumn(table, AREA_ERROR.name)) return { axes, data };
  const errors = unlessRefused(() => readValues(table, hdu.header, AREA_ERROR, read, warn));
  if (!errors) warn(warning("file-skipped", `${AREA_ERROR.name} does not fit the area, so its errors were left out`));
  return {
    axes,
    data,
    noise: errors?.map((error, cell) =>
      data[0][cell] > 0 && error > 0 && error < Infinity ? error / data[0][cell] : 0,
    ),
  };
}

/** A cut table with one row for each energy bin. It holds for the one offset bin that is given. */
export function readRowPerBinCuts({ hdu, class: name }: IrfHdu, offset: Axis, warn: Warn): Pick<Irf, "axes" | "data"> {
  const [table, [spec]] = [parseTable(hdu), CLASSES[name].columns];
  const [lo, hi, energy] = ROW_EDGE_COLUMNS.find(([low]) => findColumn(table, low)) ?? ROW_EDGE_COLUMNS[0];
  const { axis, descending } = readAxis(table, energy, [lo], [hi], warn);
  const column = requireColumn(table, ["CUT", spec.name, "CUTS"]);
  const factor = factorOf(column, spec.unit, warn);
  const cuts = Float32Array.from(readNumbers(table, column), (cut) => cut * factor);
  if (cuts.length !== axis.lo.length)
    throw invalid(`column ${column.name} has ${cuts.length} values for ${axis.lo.length} energy bins`);
  return { axes: [axis, offset], data: [descending ? cuts.reverse() : cuts] };
}
