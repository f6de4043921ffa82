import type { Card } from "../../fits/header.js";
import { writeFits, type ColumnToWrite, type TableToWrite } from "../../fits/write.js";
import { AXIS_UNITS, type Axis } from "../axis.js";
import { AREA_ERROR, AXIS_COLUMNS, CLASSES } from "../classes.js";
import { shapeOf, type Irf } from "../irf.js";
import { KEYWORD_UNITS } from "./keywords.js";

export const GADF_CARDS: readonly Card[] = [
  ["HDUCLASS", "GADF"],
  ["HDUDOC", "https://github.com/open-gamma-ray-astro/gamma-astro-data-formats"],
  ["HDUVERS", "0.3"],
];

/** One component as a GADF 0.3 table. */
export function gadfTable(irf: Irf, cards: readonly Card[] = []): TableToWrite {
  const spec = CLASSES[irf.class];
  // Cuts are in reconstructed energy unless their columns say otherwise.
  const stem = (axis: Axis): string =>
    spec.kind === "cut" && axis.name === "energy_true" ? "ETRUE" : AXIS_COLUMNS[axis.name][0];
  const axisColumns = irf.axes.flatMap((axis) =>
    [axis.lo, axis.hi].map((values, end): ColumnToWrite => ({
      name: `${stem(axis)}_${end ? "HI" : "LO"}`,
      type: "D",
      unit: AXIS_UNITS[axis.name],
      values,
      shape: [values.length],
    })),
  );
  const errors = irf.noise ? [irf.noise.map((noise, cell) => noise * irf.data[0][cell])] : [];
  const valueColumns = [...spec.columns, ...errors.map(() => AREA_ERROR)].map(
    ({ name, unit }, index): ColumnToWrite => ({
      name,
      unit,
      type: "E",
      values: [...irf.data, ...errors][index],
      shape: shapeOf(irf.axes),
    }),
  );
  const cref = `(${irf.axes.map((axis) => `${stem(axis)}_LO:${stem(axis)}_HI`).join(",")})`;
  return {
    name: spec.extname,
    rows: 1,
    columns: [...axisColumns, ...valueColumns],
    cards: [
      ...valueColumns.map((_, index): Card => [`CREF${axisColumns.length + index + 1}`, cref]),
      ...GADF_CARDS,
      ["HDUCLAS1", "RESPONSE"],
      ["HDUCLAS2", spec.hduclas2],
      ["HDUCLAS3", irf.pointLike ? "POINT-LIKE" : "FULL-ENCLOSURE"],
      ["HDUCLAS4", irf.class],
      ...Object.entries(irf.keywords).map(([key, value]): Card => [
        key,
        value,
        KEYWORD_UNITS[key] && `[${KEYWORD_UNITS[key]}]`,
      ]),
      ...cards,
    ],
  };
}

/** A GADF file of these components; `cards` go into every header. */
export function writeIrfs(irfs: readonly Irf[], cards: readonly Card[] = []): Buffer {
  return writeFits(
    irfs.map((irf) => gadfTable(irf, cards)),
    cards,
  );
}
