// Which parameters of a query are observing conditions, and which are the route's options.
import { IrfError } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import type { Schema } from "../base/schema.js";
import { fixedConditions } from "../grid/conditions.js";
import type { Grid } from "../grid/grid.js";
import { axisUnit } from "../grid/manifest.js";
import { pointNames } from "../grid/point.js";
import type { Point } from "../irf/gadf/position.js";
import { isUnitOf, unitFactor } from "../irf/units.js";
import { itemOf, singleValue, unitOf, type RawQuery } from "./query.js";
import { parseNumber } from "./values.js";

const ALTITUDE_NAMES = ["alt", "altitude"];
/** In degrees: how far a zenith and an altitude may disagree. */
const AGREEMENT = 0.01;

/** The axes, and the conditions that the templates state besides, unless an option has the name. */
function conditionNames(grid: Grid, options: Record<string, Schema>): string[] {
  const axes = pointNames(grid);
  // Where b_delta is an axis, zenith and azimuth may be there only to give it.
  const others = [...(axes.includes("b_delta") ? ["zenith"] : []), ...fixedConditions(grid)];
  return [...new Set([...axes, ...others.filter((name) => !Object.hasOwn(options, name))])];
}

function conditionUnit(grid: Grid, name: string): string {
  return axisUnit(grid.space.axes.find((axis) => axis.name === name) ?? { name });
}

/** An axis's value as the text for the option that has the same name. */
function asOption(name: string, value: number, unit: string, option: Schema): string {
  const wanted = unitOf(option);
  // An angle is in degrees unless its axis says otherwise; a bare time or energy may be in any unit.
  if (unit === wanted || (!unit && wanted === "deg")) return String(value);
  if (wanted && isUnitOf(unit, wanted)) return String(rounded(value * unitFactor(unit, wanted)));
  const measure = (text: string): string => (text ? `in ${text}` : "without a unit");
  throw new IrfError(
    "invalid-parameter",
    `${name} is both an axis of this grid, ${measure(unit)}, and an option of this route, ${measure(wanted)}; in grid.yaml, give the axis a fitting \`unit\` or another name`,
  );
}

function takesOnlyWords(option: Schema): boolean {
  const { type, enum: choices } = itemOf(option);
  return type === "boolean" || (type === "string" && choices !== undefined);
}

function zenithFrom(name: string, text: string, stated: number | undefined): number {
  const zenith = rounded(90 - parseNumber(name, text, "deg"));
  if (stated === undefined || Math.abs(zenith - stated) <= AGREEMENT) return stated ?? zenith;
  throw new IrfError("invalid-parameter", `zenith=${stated} and ${name}=${text} do not add up to 90 deg; give one`);
}

/**
 * `given` has the conditions that the query names, `rest` what is left for `options`. Where an axis has the name of an
 * option, both get the value. If that option takes only words, it gets those and the axis the number.
 */
export function splitConditions(
  grid: Grid,
  raw: RawQuery,
  options: Record<string, Schema>,
): { given: Point; rest: RawQuery } {
  const names = conditionNames(grid, options);
  const given: Point = {};
  const rest = new Map(Object.entries(raw));
  for (const name of names.filter((one) => rest.has(one))) {
    const option = Object.hasOwn(options, name) ? options[name] : undefined;
    const texts = [raw[name]].flat();
    const words = option && takesOnlyWords(option) ? texts.filter((text) => /^\s*\p{L}/u.test(text)) : [];
    const numbers = texts.filter((text) => !words.includes(text));
    rest.delete(name);
    if (words.length) rest.set(name, words.length === 1 ? words[0] : words);
    if (!numbers.length) continue;
    const unit = conditionUnit(grid, name);
    const text = singleValue(name, numbers.length === 1 ? numbers[0] : numbers);
    given[name] = parseNumber(name, text, unit);
    if (option && !takesOnlyWords(option)) rest.set(name, asOption(name, given[name], unit, option));
  }
  for (const name of ALTITUDE_NAMES.filter((one) => rest.has(one) && names.includes("zenith"))) {
    given.zenith = zenithFrom(name, singleValue(name, raw[name]), given.zenith);
    rest.delete(name);
  }
  return { given, rest: Object.fromEntries(rest) };
}
