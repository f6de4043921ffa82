// What a table's values must be before they are blended, and a warning for each repair.
import { IrfError } from "../../base/errors.js";
import { extent, rounded } from "../../base/numbers.js";
import { warning } from "../../base/warnings.js";
import { CLASSES } from "../classes.js";
import { integralsOf, NORMALISED_KEYWORD, setIntegrals } from "../integrals.js";
import type { Irf } from "../irf.js";
import { integrateColumns, pdfLayout, scaleColumns } from "../pdf-layout.js";
import { normalizeParametricPsf } from "../psf-models.js";
import type { Warn } from "./read-table.js";

export interface CleanOptions {
  /** False: a PSF or EDISP that holds less than 1 keeps its integral. Default: true. */
  normalise?: boolean;
  /** For a grid's templates: an area or a rate that is not finite becomes NaN, "no data", instead of 0. */
  keepMissing?: boolean;
}

const NORM_TOLERANCE = 0.02;
/** No table loses half of every column. If it seems to, its unit or convention is another. */
const LEAST_PLAUSIBLE = 0.5;

function countNearOne(totals: Float64Array): number {
  return totals.reduce((count, total) => count + Number(Math.abs(total - 1) <= NORM_TOLERANCE), 0);
}

/** What each column is to hold under `normalise: false`; undefined if the table's integrals cannot be meant. */
function keptIntegrals(irf: Irf, totals: Float64Array, warn: Warn): Float64Array | undefined {
  const [, most] = extent(totals);
  irf.keywords[NORMALISED_KEYWORD] = false;
  if (most > 0 && most < LEAST_PLAUSIBLE) {
    warn(
      warning(
        "values-repaired",
        `no column holds more than ${rounded(most, 2)}, which points to a wrong unit or scale; normalised`,
      ),
    );
    return undefined;
  }
  if (most > 1 + NORM_TOLERANCE)
    warn(warning("values-repaired", "some columns hold more than 1; those were normalised"));
  return totals.map((total) => Math.min(total, 1));
}

function cleanPdf(irf: Irf, warn: Warn, normalise: boolean): void {
  const [[values], layout] = [irf.data, pdfLayout(irf)];
  const { widths } = layout;
  if (widths.some((width) => width < 1e-30))
    throw new IrfError("invalid-file", "a bin is so narrow that its density cannot be stored");
  const ones = widths.map(() => 1);
  const [integrals, sums] = [widths, ones].map((measure) => integrateColumns(values, { ...layout, widths: measure }));
  const filled = integrals.reduce((count, total) => count + Number(total > 0), 0);
  const plausible = (totals: Float64Array): boolean =>
    extent(totals)[1] >= LEAST_PLAUSIBLE && extent(totals)[1] <= 1 + NORM_TOLERANCE;
  const perBin =
    countNearOne(sums) > Math.max(countNearOne(integrals), filled / 4) ||
    (!normalise && plausible(sums) && extent(integrals)[1] < LEAST_PLAUSIBLE);
  if (perBin)
    warn(
      warning(
        "converted",
        "the columns sum to 1 instead of integrating to 1; read as probabilities per bin and converted to densities",
      ),
    );
  const totals = perBin ? sums : integrals;
  if (normalise && countNearOne(totals) < filled) {
    const partial = totals.some((total) => total > 0 && total < 1 - NORM_TOLERANCE);
    const hint = partial ? " (`normalise: false` in grid.yaml keeps an integral below 1)" : "";
    warn(
      warning(
        "values-repaired",
        `some columns do not integrate to 1 within ${100 * NORM_TOLERANCE}%; normalised${hint}`,
      ),
    );
  }
  scaleColumns(values, layout, totals, perBin ? widths.map((width) => 1 / width) : ones);
  const kept = !normalise && keptIntegrals(irf, totals, warn);
  if (kept) setIntegrals(irf, kept);
}

/** In place. gammapy gives an empty cell of a triple Gauss the widths 1°, and writes it so; its SCALE stays 0. */
function restoreEmptyCells({ data }: Irf): void {
  const [scales, widths] = data;
  scales.forEach((scale, cell) => {
    if (scale === 0 && widths[cell] === 1) for (const column of data) column[cell] = 0;
  });
}

/** A King profile has no parameter for its integral. */
function cleanParametricPsf(irf: Irf, warn: Warn, normalise: boolean): void {
  if (irf.class === "PSF_3GAUSS") restoreEmptyCells(irf);
  const kept = !normalise && irf.class === "PSF_3GAUSS" && keptIntegrals(irf, integralsOf(irf), warn);
  normalizeParametricPsf(irf);
  if (kept) setIntegrals(irf, kept);
}

/** In place: a hole in a PDF gets the straight line between its two sides. Bins without data at an end become 0. */
function bridgeHoles(irf: Irf): void {
  const [[values], { starts, stride, widths }] = [irf.data, pdfLayout(irf)];
  for (const start of starts) {
    for (let at = start, known = -1; at < start + widths.length * stride; at += stride) {
      if (Number.isNaN(values[at])) {
        values[at] = 0;
        continue;
      }
      for (let hole = known + stride; known >= 0 && hole < at; hole += stride)
        values[hole] = values[known] + ((values[at] - values[known]) * (hole - known)) / (at - known);
      known = at;
    }
  }
}

/** In place. Afterwards values are finite and not negative (but a cut may be +infinity, "none"), and PSFs and PDFs are normalised; `CleanOptions` has the exceptions. */
export function cleanValues(irf: Irf, warn: Warn, { normalise = true, keepMissing = false }: CleanOptions = {}): void {
  const { kind, columns, component } = CLASSES[irf.class];
  // A classifier's score may be negative.
  const least = component === "gh_cuts" ? -Number.MAX_VALUE : 0;
  const [blank, asBlank] = kind === "cut" ? [Infinity, "no cut"] : [0, "0"];
  const missing = keepMissing && kind !== "cut" && kind !== "psf-parameters";
  irf.data.forEach((values, column) => {
    const { name } = columns[column];
    let [negative, undefinedValues] = [false, false];
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value >= least && (value < Infinity || kind === "cut")) continue;
      const finite = Number.isFinite(value);
      if (finite) negative = true;
      else undefinedValues = true;
      values[at] = missing && !finite ? NaN : blank;
    }
    if (negative && name.startsWith("AMPL"))
      throw new IrfError("invalid-file", `column ${name} has negative amplitudes, which are not supported`);
    if (negative) warn(warning("values-repaired", `column ${name} has negative values; read as ${asBlank}`));
    if (undefinedValues)
      warn(
        warning(
          "values-repaired",
          `column ${name} has NaN or infinite values; read as ${missing ? "no data" : asBlank}`,
        ),
      );
    if (undefinedValues && missing && kind === "pdf") bridgeHoles(irf);
  });
  if (kind === "pdf") cleanPdf(irf, warn, normalise);
  if (kind === "psf-parameters") cleanParametricPsf(irf, warn, normalise);
}
