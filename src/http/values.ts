// A parameter's text as a number. It may be written as a cell of an observation list is: 31.5deg, 05:34:32, 100GeV, 50h.
import { IrfError, unlessRefused } from "../base/errors.js";
import { parseDecimal, rounded } from "../base/numbers.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { ANGLE_AXES } from "../irf/gadf/position.js";
import { axisUnit } from "../grid/manifest.js";
import { isUnitOf, parseQuantity } from "../irf/units.js";
import { parseAngle } from "../sky/angles.js";
import { columnKey, columnOf, type TableHead } from "../tables/table.js";
import { parseDuration } from "../time/duration.js";

const EXAMPLES: Partial<Record<string, string>> = {
  deg: "31.5, 31.5deg or 31:30:00",
  s: "1800, 0.5h or 00:30:00",
  TeV: "0.1 or 100GeV",
};

function withUnit(text: string, unit: string, inHours: boolean): number | undefined {
  // An axis's unit is free text, which need not be one that can be converted.
  const inOwnUnit = text.endsWith(unit) ? parseDecimal(text.slice(0, -unit.length)) : undefined;
  if (inOwnUnit !== undefined) return inOwnUnit;
  const degrees = isUnitOf(unit, "deg") ? parseAngle(text, inHours) : undefined;
  const seconds = isUnitOf(unit, "s") ? parseDuration(text) : undefined;
  const quantity = degrees !== undefined ? `${degrees} deg` : seconds !== undefined ? `${seconds} s` : text;
  return unlessRefused(() => rounded(parseQuantity(quantity, unit)));
}

/** In `unit`, which a bare number has. Without a unit, only a bare number is taken. `inHours` is for a right ascension. */
export function parseNumber(name: string, given: string, unit = "", inHours = false): number {
  // A "+" in a URL arrives as a blank.
  const text = given.trim().replace(/^([+-]?[\d.]+e) (?=\d)/i, "$1+");
  const value = parseDecimal(text) ?? (unit ? withUnit(text, unit, inHours) : undefined);
  // -0 and 0 are one point.
  if (value !== undefined && Number.isFinite(value)) return value + 0;
  const form = unit ? `in ${unit} or with a unit of that kind, ` : "";
  const example = inHours ? "83.63, 83.63deg or 05:34:32" : (EXAMPLES[unit] ?? "31.5");
  throw new IrfError(
    "invalid-parameter",
    `${name} must be a finite number ${form}such as ${example}, not ${JSON.stringify(given.slice(0, 80))}`,
  );
}

/** GADF's units, for a list whose headings state none. */
const USUAL_UNITS: [key: RegExp, unit: string][] = [
  [/^(RA|DEC|GLON|GLAT|ZEN|ZENITH|ALT|ALTITUDE|AZ|AZIMUTH)(_|$)/, "deg"],
  [/^(LIVETIME|ONTIME)$/, "s"],
];

/** The unit of a list's column, or of the condition with that name; "" if it is not known. */
export function columnUnit(name: string, table: Pick<TableHead, "columns">, axes: readonly GridAxis[] = []): string {
  const key = columnKey(name);
  const axis = axes.find((one) => columnKey(one.name) === key);
  const usual = ANGLE_AXES.includes(key.toLowerCase()) ? "deg" : USUAL_UNITS.find(([keys]) => keys.test(key))?.[1];
  return columnOf(table, name)?.unit || (axis && axisUnit(axis)) || (usual ?? "");
}

/** A limit for a column's values, in `unit`. */
export function parseLimit(what: string, text: string, column: string, unit: string): number {
  return parseNumber(`${what} of ${column.slice(0, 80)}`, text, unit, /^RA(_|$)/.test(columnKey(column)));
}
