// What the templates state besides their places on the axes: other conditions, and the geomagnetic field.
import { unlessRefused } from "../base/errors.js";
import { extent, rounded } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { conditionsDiffer, readCondition, readField, statedAxes, zenithStatements } from "../irf/gadf/position.js";
import { geomagneticAngle } from "../sky/horizon.js";
import type { GeomagneticField } from "../sky/site.js";
import { namedCondition } from "./named-conditions.js";
import { azimuthSeparation, type PlacedFile } from "./nodes.js";
import type { TemplateFile } from "./template-file.js";

/** Besides the angles, those that are compared also where they are no axis. */
export const USUAL_CONDITIONS = ["muoneff", "nsb", "nsblevel", "n_tels"];
const CONDITIONS = ["zenith", "azimuth", "b_delta", ...USUAL_CONDITIONS];
/** In degrees. A field moves by about 0.2° a year, and b_delta by no more than the field. */
const FIELD_AGREEMENT = 0.5;

function fromName(path: string, condition: string): number | undefined {
  const value = namedCondition(path, condition);
  if (value === undefined || (condition === "azimuth" && path.includes("AverageAz"))) return undefined;
  // "theta_0.2" is a direction cut.
  return condition === "zenith" && (value > 90 || (value > 0 && value < 1)) ? undefined : value;
}

/** For each condition that is no axis and that all files state, its value in each of them. */
export function statedConditions(placed: PlacedFile[], axes: GridAxis[]): Record<string, number[]> {
  const names = new Set([...CONDITIONS, ...statedAxes(placed[0].file.hdus)]);
  for (const { name } of axes) names.delete(name);
  const found = [...names].flatMap((name) => {
    const values = placed.map(({ file, point }) =>
      Object.hasOwn(point, name)
        ? point[name]
        : unlessRefused(() => readCondition(file.hdus, name) ?? fromName(file.name, name)),
    );
    return values.every((value) => value !== undefined) ? [[name, values] as const] : [];
  });
  return Object.fromEntries(found);
}

/** The name of an axis for the brightness of the sky. */
export const SKY_BRIGHTNESS = /nsb|moon|sky|night|noise/i;
/** That of an axis for a cut on the events. */
export const CUT_EFFICIENCY = /(?<!muon_?)eff$|(?<![a-z])gh|gamma/i;
/** For each condition that names may give: the axes that stand for it. */
const NAMED_AXES = { gh_eff: CUT_EFFICIENCY, nsb: SKY_BRIGHTNESS };

export function unfollowed(name: string, values: readonly number[]): Warning[] {
  const [least, most] = extent(values);
  return least < most
    ? [warning("hidden-condition", `the templates also differ in ${name} (${least} to ${most}), which is not an axis`)]
    : [];
}

/** One warning for each condition in which the files' names differ, and that no axis follows. */
export function differingNames(placed: PlacedFile[], axes: GridAxis[]): Warning[] {
  return Object.entries(NAMED_AXES).flatMap(([name, followed]) =>
    axes.some((axis) => axis.name !== "muoneff" && followed.test(axis.name))
      ? []
      : unfollowed(
          name,
          placed.flatMap(({ file }) => namedCondition(file.name, name) ?? []),
        ),
  );
}

/** One warning for each axis on which a file's place contradicts what its headers say. */
export function contradictedPoints(placed: PlacedFile[]): Warning[] {
  return Object.keys(placed[0].point).flatMap((axis) => {
    const found = placed.flatMap(({ file: { name, hdus }, point }) => {
      const statements = [
        ...(axis === "zenith"
          ? zenithStatements(hdus).map(({ key, zenith }) => [`its ${key} gives`, zenith] as const)
          : []),
        ["its headers give", unlessRefused(() => readCondition(hdus, axis))] as const,
      ];
      const other = statements.find(([, value]) => value !== undefined && conditionsDiffer(axis, point[axis], value));
      return other ? [`${name} is placed at ${axis}=${point[axis]}, but ${other.join(" ")}`] : [];
    });
    return found.length ? [warning("template-misplaced", listed(found, 2))] : [];
  });
}

/** A warning if the field would put a template's own pointing somewhere else on the b_delta axis. */
export function misplacedByField(placed: PlacedFile[], field: GeomagneticField | undefined): Warning[] {
  for (const { file, point } of placed) {
    if (!field || !["zenith", "azimuth", "b_delta"].every((name) => name in point)) continue;
    const angle = geomagneticAngle({ zenith: point.zenith, azimuth: point.azimuth }, field);
    // An angle and its supplement have one sine.
    if ([angle, 180 - angle].every((value) => conditionsDiffer("b_delta", point.b_delta, value)))
      return [
        warning(
          "template-misplaced",
          `${file.name} has b_delta=${point.b_delta}, but the geomagnetic field (${describeField(field)}) gives ${rounded(angle, 5)} at its pointing`,
        ),
      ];
  }
  return [];
}

function sameField(a: GeomagneticField, b: GeomagneticField): boolean {
  const apart = Math.max(azimuthSeparation(a.declination, b.declination), Math.abs(a.inclination - b.inclination));
  return apart <= FIELD_AGREEMENT;
}

function describeField({ declination, inclination }: GeomagneticField): string {
  return `declination ${rounded(declination, 5)} and inclination ${rounded(inclination, 5)} deg`;
}

/** The manifest's field or else the one of the headers, and a warning where they disagree. */
export function settleField(
  files: TemplateFile[],
  given?: GeomagneticField,
): { field?: GeomagneticField; warnings: Warning[] } {
  const stating = files.flatMap(({ name, hdus }) => {
    const field = unlessRefused(() => readField(hdus));
    return field ? [{ name, field }] : [];
  });
  const field = given ?? stating.at(0)?.field;
  const others = stating.filter((file) => field && !sameField(field, file.field));
  if (!field || !others.length) return { field, warnings: [] };
  const theirs = `B_DEC and B_INC of ${listed(
    others.map(({ name }) => name),
    2,
  )} give ${describeField(others[0].field)}`;
  return given
    ? {
        field,
        warnings: [
          warning(
            "template-misplaced",
            `the manifest's \`geomagnetic\` has ${describeField(field)}, but ${theirs}; took the manifest's`,
          ),
        ],
      }
    : {
        warnings: [
          warning(
            "template-misplaced",
            `the templates disagree on the geomagnetic field: ${stating[0].name} has ${describeField(field)}, but ${theirs}; state \`geomagnetic\` in grid.yaml`,
          ),
        ],
      };
}
