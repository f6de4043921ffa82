// Conditions that are no axes: an estimate cannot follow them, so a request's are compared with the templates'.
import { IrfError } from "../base/errors.js";
import { extent, RADIANS_PER_DEGREE, rounded, sum } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { domainFault } from "../interpolation/geometry/axes.js";
import type { Extrapolation } from "../interpolation/geometry/space.js";
import type { Point } from "../irf/gadf/position.js";
import { geomagneticAngle } from "../sky/horizon.js";
import type { Grid } from "./grid.js";
import { extrapolationOn } from "./locate.js";
import { azimuthSeparation } from "./nodes.js";
import { pointNames } from "./point.js";
import { gridCell } from "./auto.js";

/** In degrees. Headers round the zenith; the response changes slowly with the other two. */
const SAME_ANGLE: Partial<Record<string, number>> = { zenith: 0.5, b_delta: 5, azimuth: 15 };
/** Relative, for a condition that is no angle. */
const SAME_VALUE = 0.02;
/** A ratio of air masses. The threshold goes as its power of 2 to 3, so it is then a quarter off. */
const FAR_AIR_MASS = 1.1;

/** In degrees, and relative: how far the templates in use may be from the request. */
const FAR_AZIMUTH = 90;
const FAR_VALUE = 0.05;

export interface Comparison {
  /** The request's conditions that are not the templates'. */
  differing: Point;
  /** The zenith is far from the templates'. */
  outside: boolean;
  warnings: Warning[];
}

/** The names of the conditions that all templates state, and that a point does not hold. */
export function fixedConditions(grid: Grid): string[] {
  const followed = pointNames(grid);
  return Object.keys(grid.stated ?? {}).filter((name) => !followed.includes(name));
}

/** "the templates are for zenith 20" */
export function describeFixed(grid: Grid, name: string): string {
  const ends = new Set(extent(grid.stated?.[name] ?? []).map((value) => rounded(value, 5)));
  return `the templates are for ${name} ${[...ends].join(" to ")}, which is no axis`;
}

function differs(name: string, value: number, templates: readonly number[]): boolean {
  const [least, most] = extent(templates);
  const tolerance = SAME_ANGLE[name] ?? SAME_VALUE * Math.abs(value);
  if (name === "azimuth") return templates.every((own) => azimuthSeparation(own, value) > tolerance);
  // The zenith matters so much that lying among the templates' is not enough.
  if (name === "zenith") return Math.max(value - least, most - value) > tolerance;
  return Math.max(least - value, value - most) > tolerance;
}

/** The air mass at `zenith` over that of the nearest template. */
function airMassRatio(zenith: number, templates: readonly number[]): number {
  const nearest = templates.reduce((a, b) => (Math.abs(b - zenith) < Math.abs(a - zenith) ? b : a));
  return Math.cos(nearest * RADIANS_PER_DEGREE) / Math.cos(zenith * RADIANS_PER_DEGREE);
}

/**
 * Whether a zenith that is no axis is far from the templates'. Without a named extrapolation, that is refused:
 * `auto` has no trend to follow.
 */
export function isFarZenith(grid: Grid, zenith: number, asked?: Extrapolation): boolean {
  const templates = grid.stated?.zenith;
  if (!templates) return false;
  const fault = domainFault({ name: "zenith" }, zenith);
  const far = Math.abs(Math.log(airMassRatio(zenith, templates))) > Math.log(FAR_AIR_MASS);
  if (!fault && (!far || !["none", "auto"].includes(extrapolationOn(grid, asked)))) return far;
  throw new IrfError(
    "outside-grid",
    fault ??
      `zenith=${rounded(zenith, 6)} is outside the grid: ${describeFixed(grid, "zenith")}. To have them as they are, ask with extrapolation=nearest.`,
    { coverage: { zenith: extent(templates) } },
  );
}

/** Of a condition in which the templates differ among themselves: those in use may all be far from the request's. */
function farTemplates(grid: Grid, point: Point, name: string, value: number): Warning[] {
  const values = grid.stated?.[name] ?? [];
  const [least, most] = extent(values);
  if (least === most || values.length !== grid.positions.length) return [];
  const far =
    name === "azimuth" ? FAR_AZIMUTH : Math.max((most - least) / 2, SAME_ANGLE[name] ?? FAR_VALUE * Math.abs(value));
  const apart = (own: number): number => (name === "azimuth" ? azimuthSeparation(own, value) : Math.abs(own - value));
  const mean = sum(gridCell(grid, point).corners.map(({ node, weight }) => weight * apart(values[node])));
  if (mean <= far) return [];
  const advice = "it is no axis; `irfserve validate` tells whether it should be";
  return [
    warning(
      "condition-differs",
      `${name} is ${rounded(value, 4)}, and the templates in use are ${rounded(mean, 2)} from that on average, but ${advice}`,
    ),
  ];
}

/** `known` is all that a request or a run states or implies; `point` is where it lies on the axes. */
export function compareConditions(grid: Grid, known: Point, extrapolation?: Extrapolation, point?: Point): Comparison {
  const { stated = {}, manifest } = grid;
  const { zenith, azimuth } = known;
  const implied: Point =
    manifest.geomagnetic && "zenith" in known && "azimuth" in known
      ? { b_delta: geomagneticAngle({ zenith, azimuth }, manifest.geomagnetic), ...known }
      : known;
  const outside = "zenith" in known && isFarZenith(grid, zenith, extrapolation);
  const names = fixedConditions(grid).filter((name) => name in implied && differs(name, implied[name], stated[name]));
  const warnings = names.map((name) => {
    const size =
      name === "zenith" ? `; the air mass is ${airMassRatio(zenith, stated.zenith).toFixed(3)} of theirs` : "";
    return warning(
      "condition-differs",
      `${name} is ${rounded(implied[name], 5)}, but ${describeFixed(grid, name)}${size}`,
    );
  });
  for (const name of fixedConditions(grid))
    if (point && name in implied && !names.includes(name))
      warnings.push(...farTemplates(grid, point, name, implied[name]));
  return { differing: Object.fromEntries(names.map((name) => [name, implied[name]])), outside, warnings };
}
