// What astropy notes of the objects that it splits into plain columns: Time, TimeDelta and SkyCoord.
import { within } from "../base/errors.js";
import { parseYaml } from "../base/yaml.js";
import { CARD, latin1, type Card } from "../fits/header.js";
import { entriesOf, member, quantityText, textOf } from "./plain-data.js";
import type { TableColumn } from "./table.js";

const CALENDAR_PARTS = ["year", "month", "day", "hour", "minute", "second"];

function serialized(meta: unknown): [name: string, notes: unknown][] {
  return entriesOf(member(meta, "__serialized_columns__"));
}

/** The equinox of a SkyCoord as a year. */
function equinoxOf(notes: unknown): number | undefined {
  const [whole, fraction] = ["jd1", "jd2"].map((key) => member(member(notes, "equinox"), key));
  if (typeof whole !== "number" || typeof fraction !== "number") return undefined;
  return Math.round(100 * (2000 + (whole + fraction - 2_451_545) / 365.25)) / 100;
}

/** The columns, with what `meta` says of each. */
export function withAstropyNotes(columns: readonly TableColumn[], meta: unknown): TableColumn[] {
  const notesByName = new Map(serialized(meta));
  const byName = new Map(columns.map((column) => [column.name, column]));
  return columns.map((column): TableColumn => {
    const [, owner = column.name, part] = notesByName.has(column.name) ? [] : (/^(.+)\.(\w+)$/.exec(column.name) ?? []);
    const notes = notesByName.get(owner);
    const [format, scale, system] = ["format", "scale", "frame"].map((key) => textOf(notes, key));
    if (system) return { ...column, owner, frame: { system, equinox: equinoxOf(notes) } };
    const isDelta = textOf(notes, "__class__").endsWith("TimeDelta");
    if (!isDelta && !scale) return column;
    if (!part)
      return isDelta
        ? { ...column, unit: column.unit || (format === "jd" ? "d" : format === "sec" ? "s" : "") }
        : { ...column, time: { format, scale } };
    const names = part === "jd1" ? ["jd1", "jd2"] : part === "year" ? CALENDAR_PARTS : undefined;
    if (!names) return { ...column, owner };
    const whole = { ...column, owner, parts: names.flatMap((name) => byName.get(`${owner}.${name}`) ?? []) };
    return isDelta ? { ...whole, unit: "d" } : { ...whole, time: { format: part === "jd1" ? "jd" : "ymdhms", scale } };
  });
}

/** A Time's location, as the keywords that astropy gives it in FITS. */
export function locationCards(meta: unknown): Card[] {
  const location = serialized(meta)
    .map(([, notes]) => member(notes, "location"))
    .find(Boolean);
  return ["x", "y", "z"].flatMap((axis): Card[] => {
    const value = quantityText(member(location, axis));
    return value ? [[`OBSGEO-${axis.toUpperCase()}`, value]] : [];
  });
}

/** The `meta` that astropy keeps in a FITS header's comments, where it tells of more than units. */
export function commentedMeta(header: Uint8Array): unknown {
  const lines: string[] = [];
  for (let at = 0; at < header.length; at += CARD)
    if (latin1(header, at, at + 8) === "COMMENT ") lines.push(latin1(header, at + 8, at + CARD).trimEnd());
  const [begin, end] = ["BEGIN", "END"].map((mark) => lines.indexOf(`--${mark}-ASTROPY-SERIALIZED-COLUMNS--`));
  // A backslash continues a line on the next card.
  const yaml =
    begin < 0
      ? ""
      : lines
          .slice(begin + 1, end)
          .join("\n")
          .replaceAll("\\\n", "");
  if (!/SkyCoord|astropy\.time/.test(yaml)) return undefined;
  return member(
    within("astropy's notes in the header", () => parseYaml(Buffer.from(yaml))),
    "meta",
  );
}
