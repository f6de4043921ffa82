// Cut tables with one row for each energy bin, as pyirf's evaluate_binned_cut takes them.
import { IrfError } from "../../base/errors.js";
import type { Card } from "../../fits/header.js";
import type { ColumnToWrite, TableToWrite } from "../../fits/write.js";
import { axisCenters, axisEdges } from "../axis.js";
import { CLASSES } from "../classes.js";
import type { Irf } from "../irf.js";
import { gadfTable } from "./write.js";

const CUT_LAYOUTS = ["gadf", "rows"] as const;
export type CutLayout = (typeof CUT_LAYOUTS)[number];

export const CUT_LAYOUT_PARAMETER = {
  cut_layout: {
    type: "string",
    enum: CUT_LAYOUTS,
    description:
      "Of cut tables in FITS. `gadf` (default) is one row of arrays. `rows` is pyirf's: a row for each energy bin, with `low`, `high`, `center` and `cut`; RAD_MAX stays, and is repeated as THETA_CUTS.",
  },
} as const;

function cutRows(irf: Irf, gadf: TableToWrite): TableToWrite {
  const { component, columns } = CLASSES[irf.class];
  const [[energy], [cuts]] = [irf.axes, irf.data];
  const rows = energy.lo.length;
  if (cuts.some((cut, cell) => cut !== cuts[cell % rows]))
    throw new IrfError(
      "invalid-parameter",
      `${component} changes with the offset, which cut_layout=rows cannot hold; the irfs routes take one offset's cuts with offset=`,
    );
  const edges = axisEdges(energy);
  const prefix = energy.name === "energy_true" ? "true_energy_" : "";
  const column = (name: string, values: ArrayLike<number>, unit: string): ColumnToWrite => ({
    name,
    type: "D",
    unit,
    values,
  });
  return {
    name: component === "rad_max" ? "THETA_CUTS" : gadf.name,
    rows,
    columns: [
      column(`${prefix}low`, edges.subarray(0, rows), "TeV"),
      column(`${prefix}high`, edges.subarray(1), "TeV"),
      column(`${prefix}center`, axisCenters(energy), "TeV"),
      column("cut", cuts.subarray(0, rows), columns[0].unit),
    ],
    // It is none of GADF's classes.
    cards: gadf.cards?.filter(([key]) => !/^(CREF\d+|HDU(CLAS[S124]|DOC|VERS))$/.test(key)),
  };
}

/** One component's tables. gammapy reads RAD_MAX in GADF's layout only, so that stays beside its rows. */
export function tablesInLayout(irf: Irf, cards: readonly Card[], layout: CutLayout = "gadf"): TableToWrite[] {
  const gadf = gadfTable(irf, cards);
  if (layout === "gadf" || CLASSES[irf.class].kind !== "cut") return [gadf];
  const rows = cutRows(irf, gadf);
  if (rows.name === gadf.name) return [rows];
  return [gadf, { ...rows, cards: [...(rows.cards ?? []), ["COPY_OF", gadf.name]] }];
}
