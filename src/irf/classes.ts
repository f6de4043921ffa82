// The IRF classes of GADF 0.3 as data. Reader, writer, JSON and schemas all follow this table.
import type { AxisName } from "./axis.js";

export const COMPONENTS = ["aeff", "edisp", "psf", "rad_max", "bkg", "gh_cuts", "al_cuts"] as const;
export type Component = (typeof COMPONENTS)[number];

/** What the values are, which decides how they may be blended. */
export type Kind = "area" | "rate" | "cut" | "pdf" | "psf-parameters";

export interface ColumnSpec {
  name: string;
  unit: string;
  aliases?: readonly string[];
}

export interface ClassSpec {
  component: Component;
  kind: Kind;
  extname: string;
  hduclas2: string;
  /** gammapy's order, which is also GADF's recommended TDIM order. Energy is always first. */
  axes: readonly AxisName[];
  columns: readonly ColumnSpec[];
  /** The axis that a PDF is a density over. */
  pdfAxis?: AxisName;
}

const PSF = { component: "psf", extname: "POINT SPREAD FUNCTION", hduclas2: "PSF" } as const;
const BKG = {
  component: "bkg",
  kind: "rate",
  extname: "BACKGROUND",
  hduclas2: "BKG",
  columns: [{ name: "BKG", unit: "s-1 MeV-1 sr-1", aliases: ["BGD"] }],
} as const;

function cutTable(component: Component, unit: string): ClassSpec {
  const name = component.toUpperCase();
  return {
    component,
    kind: "cut",
    extname: name,
    hduclas2: name,
    axes: ["energy", "offset"],
    columns: [{ name, unit }],
  };
}

const SPECS = {
  AEFF_2D: {
    component: "aeff",
    kind: "area",
    extname: "EFFECTIVE AREA",
    hduclas2: "EFF_AREA",
    axes: ["energy_true", "offset"],
    columns: [{ name: "EFFAREA", unit: "m2" }],
  },
  EDISP_2D: {
    component: "edisp",
    kind: "pdf",
    extname: "ENERGY DISPERSION",
    hduclas2: "EDISP",
    axes: ["energy_true", "migra", "offset"],
    pdfAxis: "migra",
    columns: [{ name: "MATRIX", unit: "" }],
  },
  PSF_TABLE: {
    ...PSF,
    kind: "pdf",
    axes: ["energy_true", "offset", "rad"],
    pdfAxis: "rad",
    columns: [{ name: "RPSF", unit: "sr-1" }],
  },
  PSF_3GAUSS: {
    ...PSF,
    kind: "psf-parameters",
    axes: ["energy_true", "offset"],
    columns: [
      { name: "SCALE", unit: "sr-1" },
      { name: "SIGMA_1", unit: "deg" },
      { name: "AMPL_2", unit: "" },
      { name: "SIGMA_2", unit: "deg" },
      { name: "AMPL_3", unit: "" },
      { name: "SIGMA_3", unit: "deg" },
    ],
  },
  PSF_KING: {
    ...PSF,
    kind: "psf-parameters",
    axes: ["energy_true", "offset"],
    columns: [
      { name: "GAMMA", unit: "" },
      { name: "SIGMA", unit: "deg" },
    ],
  },
  RAD_MAX_2D: cutTable("rad_max", "deg"),
  BKG_3D: { ...BKG, axes: ["energy", "fov_lon", "fov_lat"] },
  BKG_2D: { ...BKG, axes: ["energy", "offset"] },
  GH_CUTS_2D: cutTable("gh_cuts", ""),
  AL_CUTS_2D: cutTable("al_cuts", "deg"),
} satisfies Record<string, ClassSpec>;

export type IrfClass = keyof typeof SPECS;
export const CLASSES: Record<IrfClass, ClassSpec> = SPECS;
export const CLASS_NAMES = Object.keys(CLASSES) as IrfClass[];

/** The stems of an axis's _LO and _HI columns; the first is the one GADF recommends. */
export const AXIS_COLUMNS: Record<AxisName, readonly string[]> = {
  energy_true: ["ENERG", "ETRUE", "ENERGY"],
  energy: ["ENERG", "ERECO", "ENERGY", "ETRUE"],
  migra: ["MIGRA"],
  offset: ["THETA", "OFFSET"],
  rad: ["RAD"],
  fov_lon: ["DETX"],
  fov_lat: ["DETY"],
};

/** The area's statistical error. GADF has no such column, and its readers pass over it. */
export const AREA_ERROR: ColumnSpec = { ...CLASSES.AEFF_2D.columns[0], name: "EFFAREA_ERR", aliases: [] };
