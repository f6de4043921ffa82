// The sky position in a list's row, from any pair of columns and in any frame.
import { IrfError } from "../base/errors.js";
import { warning } from "../base/warnings.js";
import { agreedFrame, parseFrame, toIcrs, type Frame } from "../sky/frames.js";
import { separation, type Target } from "../sky/horizon.js";
import type { TableHead, TableRow } from "../tables/table.js";
import { byRole, headingsOf, role, type Heading } from "./headings.js";
import { FRAME_KEYS, statedFrames } from "../runs/keywords.js";
import { filled, headedQuantity, keywordReader } from "./cells.js";
import { checkTarget } from "../runs/observation.js";

const TAKES = ["angle", "frame", "layout", "of"] as const;
export const TARGET_ROLES = {
  ra: role([...TAKES, "hours"], "RA", "RIGHTASC(ENSION)?"),
  dec: role(TAKES, "DEC", "DE|DECL|DECLINATION"),
  glon: role(TAKES, "GLON|GLONG", "L|LII|GALLON"),
  glat: role(TAKES, "GLAT", "B|BII|GALLAT"),
  lon: role(TAKES, "LON|LONG|LONGITUDE"),
  lat: role(TAKES, "LAT|LATITUDE"),
};
/** In degrees: two spellings of one position, each perhaps rounded. */
const SAME_POSITION = 0.1;
/** In degrees: a source that lies further from the pointing is in no camera's field of view. */
const FIELD_OF_VIEW = 6;

/** Whose position to read, the preferred one first; undefined stands for a plain "RA". */
export type Owners = readonly Heading["of"][];

interface Position extends Target {
  label: string;
}

function headingFrames({ column, label, frames }: Heading): [string, Frame][] {
  const own = column.frame && parseFrame(column.frame.system);
  if (column.frame && !own)
    throw new IrfError(
      "invalid-file",
      `${label} is in ${column.frame.system}; positions must be ICRS, FK5, FK4 or galactic`,
    );
  return [...frames, ...(own ? [{ ...own, equinox: column.frame?.equinox }] : [])].map((frame) => [label, frame]);
}

/** Each longitude with the latitude that is qualified most like it. */
function pairUp(longitudes: Heading[], latitudes: Heading[]): [Heading, Heading][] {
  if (longitudes.length === 1 && latitudes.length === 1) return [[longitudes[0], latitudes[0]]];
  const traits = ({ column, frames, layout }: Heading): string[] =>
    [column.owner, JSON.stringify(frames), !layout].map(String);
  const unlike = (a: Heading, b: Heading): number =>
    traits(a).reduce((total, trait, at) => 2 * total + Number(trait !== traits(b)[at]), 0);
  const partner = (one: Heading, others: Heading[]): Heading =>
    others.reduce((best, other) => (unlike(one, other) < unlike(one, best) ? other : best));
  if (!longitudes.length || !latitudes.length) return [];
  const pairs = longitudes.map((one): [Heading, Heading] => [one, partner(one, latitudes)]);
  const left = latitudes.filter((one) => !pairs.some(([, taken]) => taken === one));
  return [...pairs, ...left.map((one): [Heading, Heading] => [partner(one, longitudes), one])];
}

/** Reads a row's position in ICRS. Columns that state it twice must agree; lesser doubts go to `warnings`. */
export function targetReader(
  table: Pick<TableHead, "columns" | "meta">,
  headings: readonly Heading[] = headingsOf(table),
): (row: TableRow, owners: Owners, warnings: string[]) => Target | undefined {
  const columns = byRole(headings, TARGET_ROLES);
  const readFrames = keywordReader(table, FRAME_KEYS, statedFrames);
  const present = new Set(Object.values(columns).flatMap((all) => all.map(({ of }) => of)));
  // A bare "lon" may be the site's.
  const saysGalactic = ({ frames, column }: Heading): boolean =>
    [...frames, column.frame].some((frame) => frame?.system === "galactic");

  const isSplit =
    columns.ra.some(({ units }) => units.includes("h")) &&
    headings.some(({ stem, units }) => stem === "RAM" || (stem === "RA" && units.includes("min")));

  const positions = (row: TableRow, owner: Heading["of"], warnings: string[]): Position[] => {
    const own = (all: Heading[]): Heading[] =>
      filled(
        row,
        all.filter(({ of }) => of === owner),
      );
    const [ras, decs] = [own(columns.ra), own(columns.dec)];
    const keywords = (): [string, Frame][] => readFrames(row, warnings);
    const galactic = (all: Heading[]): Heading[] =>
      own(all).filter((one) => saysGalactic(one) || keywords().some(([, { system }]) => system === "galactic"));
    const equatorial = pairUp(ras, decs);
    const pairs = [
      ...equatorial,
      ...pairUp([...own(columns.glon), ...galactic(columns.lon)], [...own(columns.glat), ...galactic(columns.lat)]),
    ];
    if (ras.length && isSplit)
      throw new IrfError("invalid-file", "ra is split into hours and minutes; name those columns RAh, RAm and RAs");
    return pairs.map((pair, at) => {
      const label = pair.map((one) => one.label).join(", ");
      const isEquatorial = at < equatorial.length;
      const frames = pair.flatMap(headingFrames);
      // Beside positions in several frames, the keywords are for those that name none.
      if (isEquatorial && (!frames.length || equatorial.length === 1)) frames.push(...keywords());
      const frame = agreedFrame(isEquatorial ? frames : [[label, { system: "galactic" }]]);
      if (isEquatorial && frame.system === "galactic")
        throw new IrfError("invalid-file", `${label} are said to be galactic; name such columns GLON and GLAT`);
      const [longitude, latitude] = pair.map((one, k) => headedQuantity(row, one, "deg", isEquatorial && k === 0));
      const { ra, dec } = checkTarget(longitude, latitude) ?? { ra: NaN, dec: NaN };
      return { ...toIcrs(ra, dec, frame), label };
    });
  };

  return (row, owners, warnings) => {
    const apart = (a: Target, b: Target): number => separation([a.ra, a.dec], [b.ra, b.dec]);
    const differ = (a: Position, b: Position): string => `${a.label} lie ${apart(a, b).toFixed(2)} deg from ${b.label}`;
    const [best, ...others] = owners
      .filter((owner) => present.has(owner))
      .map((owner) => positions(row, owner, warnings))
      .filter((found) => found.length);
    if (!best) {
      // RA_PNT beside DEC is a pair too.
      const [ra, dec] = [columns.ra, columns.dec].map((all) =>
        filled(row, all).find(({ of }) => owners.includes(of) && (!of || of === "pointing")),
      );
      const lone = checkTarget(ra && headedQuantity(row, ra, "deg", true), dec && headedQuantity(row, dec, "deg"));
      if (!lone || !ra || !dec) return undefined;
      const frames = [...[ra, dec].flatMap(headingFrames), ...readFrames(row, warnings)];
      return toIcrs(lone.ra, lone.dec, agreedFrame(frames));
    }
    const [first] = best;
    const rival = best.slice(1).find((other) => apart(first, other) > SAME_POSITION);
    if (rival) throw new IrfError("invalid-file", `${differ(rival, first)}; keep the right pair`);
    for (const [other] of others)
      if (apart(first, other) > FIELD_OF_VIEW)
        warnings.push(warning("pointing-doubtful", `${differ(other, first)}, which were used`));
    return { ra: first.ra, dec: first.dec };
  };
}
