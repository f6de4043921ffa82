// The observing conditions that a file's headers state, and the cards that state them.
import { IrfError, unlessRefused, within } from "../../base/errors.js";
import { rounded, wrap } from "../../base/numbers.js";
import type { Card, Header } from "../../fits/header.js";
import { describeHdu, type Hdu } from "../../fits/read.js";
import { parseQuantity } from "../units.js";
import { headerQuantity } from "./keywords.js";

/** Observing conditions by axis name. Angles are in degrees. */
export type Point = Record<string, number>;

export const ANGLE_AXES: readonly string[] = ["zenith", "azimuth", "b_delta"];

/** Axis name → its keywords. The first is the one that is written; PNT_ZD and PNT_AZ are magic-cta-pipe's. */
const AXIS_KEYWORDS = new Map([
  ["zenith", ["ZEN_PNT", "PNT_ZD"]],
  ["azimuth", ["AZ_PNT", "PNT_AZ"]],
  ["b_delta", ["B_DELTA"]],
  ["muoneff", ["MUONEFF"]],
]);
const ALTITUDE_KEYWORDS = ["ALT_PNT", "PNT_ALT"];

/** How far two headers of one file may differ before the position is ambiguous. */
const AGREEMENT = { angle: 1, other: 0.01 };

function unitOf(axis: string): string {
  return ANGLE_AXES.includes(axis) ? "deg" : "";
}

export function conditionsDiffer(axis: string, a: number, b: number): boolean {
  const apart = Math.abs(a - b);
  return unitOf(axis)
    ? Math.min(apart, Math.abs(360 - apart)) > AGREEMENT.angle
    : apart > AGREEMENT.other * Math.abs(a);
}

/** The condition that a card states, if it is one of the usual ones; else the axis that would be named after it. */
export function conditionOfCard([key, value]: Card, header: Header): string {
  if (ALTITUDE_KEYWORDS.includes(key)) return "zenith";
  if (/^CBD\d0001$/.test(key)) return String(value).replace(/\(.*/, "").toLowerCase();
  if (/^PARVAL\d+$/.test(key)) return header.text(key.replace("VAL", "NAM")).toLowerCase();
  return [...AXIS_KEYWORDS].find(([, keys]) => keys.includes(key))?.[0] ?? key.toLowerCase();
}

/** The zenith angle by each pointing keyword of a file. */
export function zenithStatements(hdus: readonly Hdu[]): { key: string; zenith: number }[] {
  return hdus.flatMap(({ header }) =>
    [...(AXIS_KEYWORDS.get("zenith") ?? []), ...ALTITUDE_KEYWORDS].flatMap((key) => {
      const value = unlessRefused(() => headerQuantity(header, key, "deg"));
      return value === undefined
        ? []
        : [{ key, zenith: rounded(ALTITUDE_KEYWORDS.includes(key) ? 90 - value : value) }];
    }),
  );
}

/** An OGIP calibration boundary that holds one value, such as CBD50001 = 'ZENITH(20.000)deg'. */
function boundary(header: Header, axis: string): number | undefined {
  for (let number = 1; number <= 9; number++) {
    const parts = /^(\w+)\(\s*([+-]?[\d.]+)\s*\)(.*)$/.exec(header.text(`CBD${number}0001`));
    if (parts?.[1].toLowerCase() === axis)
      return within(`keyword CBD${number}0001`, () =>
        parseQuantity(parts[2] + (unitOf(axis) && parts[3]), unitOf(axis)),
      );
  }
  return undefined;
}

function pointingKeyword(header: Header, axis: string): number | undefined {
  for (let number = 1; header.text(`PARNAM${number}`); number++) {
    if (header.text(`PARNAM${number}`).toLowerCase() === axis.toLowerCase()) return header.number(`PARVAL${number}`);
  }
  const first = (keys: readonly string[] = []): number | undefined =>
    keys.map((key) => headerQuantity(header, key, unitOf(axis))).find((value) => value !== undefined);
  const stated = first(AXIS_KEYWORDS.get(axis));
  const altitude = axis === "zenith" && stated === undefined ? first(ALTITUDE_KEYWORDS) : undefined;
  return altitude === undefined ? stated : 90 - altitude;
}

/** The names that irfserve's own PARNAMn keywords give a file's conditions. */
export function statedAxes(hdus: readonly Hdu[]): string[] {
  const names = hdus.flatMap(({ header }) =>
    header.cards.filter(([key]) => /^PARNAM\d+$/.test(key)).map(([, name]) => String(name)),
  );
  return [...new Set(names)];
}

/** One condition from any header of a file: pointing keywords first, then CBDn0001, then a keyword named as the axis. */
export function readCondition(hdus: readonly Hdu[], axis: string): number | undefined {
  const ownName = (header: Header): number | undefined => headerQuantity(header, axis.toUpperCase(), unitOf(axis));
  for (const read of [pointingKeyword, boundary, ownName]) {
    const found = hdus.flatMap((hdu) => {
      const value = within(describeHdu(hdu), () => read(hdu.header, axis));
      return value === undefined ? [] : [{ hdu, value }];
    });
    if (!found.length) continue;
    const [first] = found;
    const other = found.find(({ value }) => conditionsDiffer(axis, first.value, value));
    if (other)
      throw new IrfError(
        "invalid-file",
        `${axis} is ${first.value} in ${describeHdu(first.hdu)} but ${other.value} in ${describeHdu(other.hdu)}; state the point in grid.yaml`,
      );
    return rounded(first.value);
  }
  return undefined;
}

/** The geomagnetic field of lstchain's B_DEC and B_INC. Without a unit they are in its radians, if they can be. */
export function readField(hdus: readonly Hdu[]): { declination: number; inclination: number } | undefined {
  for (const { header } of hdus) {
    const bareUnit = Math.abs(header.number("B_INC") ?? 0) > Math.PI / 2 ? "deg" : "rad";
    const [east, down] = ["B_DEC", "B_INC"].map((key) => headerQuantity(header, key, "deg", bareUnit));
    if (east !== undefined && down !== undefined && Math.abs(down) <= 90)
      return { declination: rounded(wrap(east + 180, 360) - 180, 8), inclination: rounded(down, 8) };
  }
  return undefined;
}

/** Cards that `readCondition` reads back: the usual pointing keywords, and PARNAMn and PARVALn for every axis. */
export function positionCards(point: Point): Card[] {
  return Object.entries(point).flatMap(([axis, value], index): Card[] => {
    const key = AXIS_KEYWORDS.get(axis)?.[0];
    const unit = unitOf(axis) && "[deg]";
    const cards: Card[] = [
      [`PARNAM${index + 1}`, axis, "grid axis"],
      [`PARVAL${index + 1}`, value, unit],
    ];
    if (key) cards.push([key, value, unit]);
    if (axis === "zenith") cards.push(["ALT_PNT", rounded(90 - value), unit]);
    return cards;
  });
}
