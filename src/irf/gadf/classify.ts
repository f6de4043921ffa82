import type { Hdu } from "../../fits/read.js";
import { isBinaryTable } from "../../fits/table.js";
import { AXIS_COLUMNS, CLASSES, CLASS_NAMES, type IrfClass } from "../classes.js";

export interface IrfHdu {
  hdu: Hdu;
  class: IrfClass;
  /** A cut table as pyirf and lstchain write it, with one row for each energy bin. */
  rowPerBin: boolean;
}

const ROW_PER_BIN_CUTS: Partial<Record<string, IrfClass>> = {
  GH_CUTS: "GH_CUTS_2D",
  AL_CUTS: "AL_CUTS_2D",
  ALPHA_CUTS: "AL_CUTS_2D",
  THETA_CUTS: "RAD_MAX_2D",
  RAD_MAX: "RAD_MAX_2D",
};

/** "Effective Area" and "EFFECTIVE_AREA" are one name. */
export function plainName(name: string): string {
  return name
    .trim()
    .toUpperCase()
    .replace(/[\s_-]+/g, "_");
}

function columnNames({ header }: Hdu): Set<string> {
  return new Set(header.cards.filter(([key]) => /^TTYPE\d+$/.test(key)).map(([key]) => header.text(key).toUpperCase()));
}

/** An IRF table of a class that is not read, such as an effective area in reconstructed energy. */
export function isOtherResponse(hdu: Hdu): boolean {
  return plainName(hdu.header.text("HDUCLAS1")) === "RESPONSE" && !classifyHdu(hdu);
}

/** A sky map with further axes, the form in which HAWC and gammapy's datasets hold IRFs. */
export function isSkyMap({ header }: Hdu): boolean {
  return header.text("BANDSHDU") !== "" || header.text("PIXTYPE").toUpperCase() === "HEALPIX";
}

/** ctapipe also writes the effective areas for the particles of the background. */
export function isForCosmicRays({ hdu }: IrfHdu): boolean {
  return /_(PROTON|ELECTRON)S?$/.test(plainName(hdu.name));
}

/** The IRF class of an HDU: from HDUCLAS4, or else from its name and columns. Undefined for events, GTIs and the like. */
export function classifyHdu(hdu: Hdu): IrfHdu | undefined {
  const [stated, name] = [plainName(hdu.header.text("HDUCLAS4")), plainName(hdu.name)];
  if (!isBinaryTable(hdu.header) || /RECO(?![A-Z])/.test(`${stated || name} `)) return undefined;
  const columns = columnNames(hdu);
  const hasAxis = (stems: readonly string[]): boolean => stems.some((stem) => columns.has(`${stem}_LO`));
  const cuts = ROW_PER_BIN_CUTS[name];
  if (cuts && !hasAxis(AXIS_COLUMNS.offset)) return { hdu, class: cuts, rowPerBin: true };
  // Older files state only the class's second half: "2D", "3GAUSS".
  const candidates = CLASS_NAMES.filter((candidate) => !stated || `_${candidate}`.endsWith(`_${stated}`));
  const found = candidates.find((candidate) => {
    const spec = CLASSES[candidate];
    const hasValues = spec.columns
      .slice(0, 2)
      .every((column) => [column.name, ...(column.aliases ?? [])].some((alias) => columns.has(alias)));
    return candidate === stated || (hasValues && spec.axes.every((axis) => hasAxis(AXIS_COLUMNS[axis])));
  });
  return found && { hdu, class: found, rowPerBin: false };
}

/** Whether its name or its HDUCLAS1 is `kind`, such as "EVENTS". */
export function isOfKind({ name, header }: Hdu, kind: string): boolean {
  return [name, header.text("HDUCLAS1")].map(plainName).includes(kind);
}

/** A DL3 file may repeat a table under the name of the one that it replaced. */
export function isCopy({ header }: Hdu): boolean {
  return header.get("COPY_OF") !== undefined;
}
