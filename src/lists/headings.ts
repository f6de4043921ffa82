// What a column's heading says: a stem, which names the quantity, and words that qualify it. docs/lists.md lists them.
import { parseFrame, type Frame } from "../sky/frames.js";
import type { TableColumn, TableHead } from "../tables/table.js";
import type { DateOrder } from "../time/calendar.js";
import { IANA_NAME, namesZone } from "../time/zones.js";
import { isUnitOf, unitNamed } from "../irf/units.js";

export interface Heading {
  column: TableColumn;
  /** As the file has it, for messages. */
  label: string;
  /** The name without its qualifiers and separators, in upper case. */
  stem: string;
  /** Whose position it is. */
  of?: "pointing" | "target" | "source";
  /** More than one is a contradiction, as is any other qualifier that is given twice. */
  units: string[];
  frames: Frame[];
  zones: string[];
  scales: string[];
  /** "mjd", "jd" or "unix". */
  format?: string;
  /** A picture of the cells, such as "hh:mm" or "hms". */
  layout?: string;
  dateOrder?: DateOrder;
  /** What stands in brackets, or as the unit, and is none of the above. */
  unknown: string;
  /** The kinds of qualifier in the name itself. "zd_min" is no zenith, as a zenith takes no unit of time. */
  named: Set<Qualifier>;
}

type Qualifier = "angle" | "hours" | "duration" | "frame" | "clock" | "layout" | "of";

const OWNERS: [RegExp, Heading["of"]][] = [
  [/^(PNT|POINTING|POINT|PTG|TEL|TELESCOPE)$/, "pointing"],
  [/^(TARGET|TARG|TGT)$/, "target"],
  [/^(OBJ|OBJECT|SRC|SOURCE)$/, "source"],
];
const FILLER = /^(IN|OF|COORDS?|SKYCOORD|POS|POSITION|DECIMAL)$/;
/** In brackets these change nothing. */
const REMARK = /^(TIME|DATE|MEAN|AVG|AVERAGE|PLANNED|SCHEDULED|ACTUAL|EQUINOX|EPOCH|24H|8601)$/;
const LAYOUT = /^(HMS|DMS|HHMMSS|DDMMSS|SEXAGESIMAL|STR|ISOT?|ISO8601|MET)$/;
const PICTURE = /(?<![a-z])[ymdhs]{1,4}(?:[-/:.t ][ymdhs]{1,4})+(?![a-z])/gi;
const ZONE = new RegExp(
  String.raw`${IANA_NAME.source}|(?:UTC?|GMT) ?[+\-−] ?\d\d?(?::?\d\d)?|^[+\-−]\d\d:?\d\d$`,
  "gi",
);
/** RAJ2000, DEdeg, MJDSTART, UTSTART: qualifiers that catalogues and headers join to the stem. */
const JOINED =
  /^(?:(RA|DEC?|ALT|AZ|ZEN|ZD)([JB]?\d{4}(?:\.\d+)?|DEG|RAD|ICRS|PNT)|(MJD|UTC?)(START|STOP|END|OBS|DATE|TIME)|(T?START|T?STOP|END)(MJD|UTC))$/;

function wordsOf(text: string): string[] {
  return text
    .replace(/(?<=[a-z])(?=[A-Z])|(?=[°º])/g, " ")
    .toUpperCase()
    .split(/(?:[\s_,;:/()[\]-]|\.(?!\d))+/)
    .flatMap((word) => JOINED.exec(word)?.slice(1) ?? word)
    .filter(Boolean);
}

function unitIn(word: string): { name: string; kind: Qualifier } | undefined {
  // "Day" is a date.
  const name = /^[A-Z°º]+$/.test(word) && word !== "DAY" ? (unitNamed(word, "deg") ?? unitNamed(word, "s")) : undefined;
  return name ? { name, kind: isUnitOf(name, "deg") ? "angle" : name === "h" ? "hours" : "duration" } : undefined;
}

/** Notes a word in the heading, if it is a qualifier. */
function qualify(heading: Heading, word: string): Qualifier | undefined {
  const [unit, owner, frame] = [unitIn(word), OWNERS.find(([pattern]) => pattern.test(word)), parseFrame(word)];
  if (unit) heading.units.push(unit.name);
  else if (owner) heading.of = owner[1];
  else if (frame) heading.frames.push(frame);
  else if (LAYOUT.test(word)) heading.layout = word.toLowerCase();
  else if (/^(MJD|JD|UNIX)$/.test(word)) heading.format = word.toLowerCase();
  else if (/^(TT|TAI|GPS|TDB|UT1)$/.test(word)) heading.scales.push(word);
  else if (namesZone(word)) heading.zones.push(word);
  else return undefined;
  return unit?.kind ?? (owner ? "of" : frame ? "frame" : LAYOUT.test(word) ? "layout" : "clock");
}

export function readHeading(column: TableColumn): Heading {
  const { owner, frame, parts, unit } = column;
  // Of astropy's "start.jd1" the owner counts, and of its "crab.ra" the part.
  const whole = parts && owner ? owner : column.name;
  const [, name, brackets] = /^([^([]*)(.*)$/s.exec(whole.slice(0, 200)) ?? ["", "", ""];
  const heading: Heading = {
    column,
    label: unit && !parts ? `${whole} [${unit}]` : whole,
    stem: "",
    units: [],
    frames: [],
    zones: [],
    scales: [],
    unknown: "",
    named: new Set(),
  };
  const withoutZones = (text: string): string => text.replace(ZONE, (zone) => (heading.zones.push(zone), " "));
  const stem = wordsOf(withoutZones(name)).filter((word) => {
    const kind = qualify(heading, word);
    if (kind) heading.named.add(kind);
    return !kind && !FILLER.test(word);
  });
  heading.stem = (frame ? stem.slice(-1) : stem).join("");
  for (const note of [brackets, unit.slice(0, 200)]) {
    const rest = withoutZones(note).replace(PICTURE, (picture) => {
      heading.layout = picture.toLowerCase();
      heading.dateOrder = /^d+\Wm+\Wy/i.test(picture) ? "dmy" : /^m+\Wd+\Wy/i.test(picture) ? "mdy" : undefined;
      return " ";
    });
    const known = wordsOf(rest).map((word) => qualify(heading, word) ?? (FILLER.test(word) || REMARK.test(word)));
    if (!known.every(Boolean)) heading.unknown = note.replace(/^[([]|[)\]]$/g, "");
  }
  return heading;
}

/** A kind of column: its stems, the preferred ones first, and the qualifiers that its name may have. */
export interface Role {
  stems: readonly RegExp[];
  takes: readonly Qualifier[];
}

/** Each of `stems` is a regular expression for a whole stem. */
export function role(takes: Role["takes"], ...stems: string[]): Role {
  return { takes, stems: stems.map((stem) => new RegExp(`^(?:${stem})$`)) };
}

function rank({ stem, named, format, zones }: Heading, { stems, takes }: Role): number {
  // "MJD" and "UTC" are headings by themselves.
  const own = stem || (format || zones.some((zone) => /^(UTC?|GMT)$/.test(zone)) ? "TIME" : "");
  return [...named].every((kind) => takes.includes(kind)) ? stems.findIndex((pattern) => pattern.test(own)) : -1;
}

export function headingsOf(table: Pick<TableHead, "columns">): Heading[] {
  return table.columns.map(readHeading);
}

/** For each role the headings that have it, the preferred ones first. */
export function byRole<Name extends string>(
  headings: readonly Heading[],
  roles: Record<Name, Role>,
): Record<Name, Heading[]> {
  const having = (one: Role): Heading[] =>
    headings
      .filter((heading) => rank(heading, one) >= 0)
      .sort((a, b) => rank(a, one) - rank(b, one) || a.named.size - b.named.size);
  const entries = Object.entries<Role>(roles).map(([name, one]) => [name, having(one)]);
  return Object.fromEntries(entries) as Record<Name, Heading[]>;
}

/** For `TableOptions.recognises`. */
export function recogniser(roles: readonly Role[]): (name: string) => boolean {
  return (name) => {
    const heading = readHeading({ name, unit: "", index: 0 });
    return roles.some((one) => rank(heading, one) >= 0);
  };
}
