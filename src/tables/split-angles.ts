// Positions that are not in one column each: VizieR's RAh, RAm, RAs, DE-, DEd, DEm, DEs, and SIMBAD's one "coord1".
import { columnKey, type Chunk, type TableColumn, type TableStream } from "./table.js";

/** For `TableOptions.expect`. */
export const SPLIT_ANGLE_NAMES = ["RAh", "DEd", "coord1", "coordinates"];

/** Of a column's name and unit together. The sign may be left out, and so may the seconds. */
const PARTS = {
  RA: [/^RA_?(H|HH|HOURS?)(_H)?$/, /^RA_?(M|MM|MIN)(_M(IN)?)?$/, /^RA_?(S|SS|SEC)(_S)?$/],
  DEC: [
    /^DEC?_?(D|DD|DEG)(_DEG)?$/,
    /^DEC?_?(M|MM|MIN|ARCMIN)(_(ARC)?MIN)?$/,
    /^DEC?_?(S|SS|SEC|ARCSEC)(_(ARC)?SEC)?$/,
  ],
};
const SIGN = /^DEC?(_|_?SIGN)$/;
const TOGETHER = /^(COORD(INATES|S|1)?|RADEC|RA_DEC)$/;

type Text = (column: TableColumn | undefined) => string;

/** A column that is made of others. */
interface Made {
  name: string;
  unit: string;
  from: (TableColumn | undefined)[];
  cell(text: Text): string;
}

function joinedAngle(columns: readonly TableColumn[], name: keyof typeof PARTS): Made[] {
  const [whole, minutes, seconds] = PARTS[name].map((part) =>
    columns.find((one) => part.test(columnKey(`${one.name} ${one.unit}`))),
  );
  const sign = name === "DEC" ? columns.find((one) => SIGN.test(columnKey(one.name))) : undefined;
  if (!whole || !minutes) return [];
  const cell = (text: Text): string =>
    text(whole) && `${text(sign)}${[whole, minutes, seconds].map(text).filter(Boolean).join(":")}`;
  return [{ name, unit: "", from: [whole, minutes, seconds, sign], cell }];
}

function partedAngles(columns: readonly TableColumn[]): Made[] {
  // SIMBAD's heading is "coord1 (ICRS,J2000/2000)".
  const column = columns.find(({ name }) => TOGETHER.test(columnKey(name)));
  if (!column || columns.some(({ name }) => /^_?RA(_|J|$)/.test(columnKey(name)) && name !== column.name)) return [];
  const [system, equinox = ""] = column.unit.split(/[,/]/);
  const isGalactic = /^gal/i.test(system);
  const unit = isGalactic
    ? ""
    : /^FK/i.test(system)
      ? `${system} ${/^[JB]\d/i.test(equinox) ? equinox : ""}`.trim()
      : system;
  const halves = (text: string): string[] => {
    const words = text.split(/[\s,]+/);
    const signed = words.findIndex((word, at) => at > 0 && /^[+\-−]/.test(word));
    const middle = signed > 0 ? signed : Math.ceil(words.length / 2);
    return [words.slice(0, middle).join(" "), words.slice(middle).join(" ")];
  };
  const names = isGalactic ? ["GLON", "GLAT"] : ["RA", "DEC"];
  return names.map((name, half) => ({ name, unit, from: [column], cell: (text) => halves(text(column))[half] }));
}

/** The table with one column for each angle, in place of those parts. */
export function withWholeAngles({ columns }: Pick<TableStream, "columns">): {
  columns: TableColumn[];
  view: (chunk: Chunk) => Chunk;
} {
  const made = [...joinedAngle(columns, "RA"), ...joinedAngle(columns, "DEC"), ...partedAngles(columns)];
  if (!made.length) return { columns, view: (chunk) => chunk };
  const first = Math.max(...columns.map(({ index }) => index)) + 1;
  const kept = columns.filter((column) => !made.some(({ from }) => from.includes(column)));
  const view = (chunk: Chunk): Chunk => ({
    ...chunk,
    cell(column, row) {
      const text: Text = (part) => {
        const cell = part && chunk.cell(part, row);
        return typeof cell === "number"
          ? Object.is(cell, -0)
            ? "-0"
            : String(cell)
          : typeof cell === "string"
            ? cell
            : "";
      };
      return column.index < first ? chunk.cell(column, row) : made[column.index - first].cell(text) || undefined;
    },
  });
  return { columns: [...kept, ...made.map(({ name, unit }, k) => ({ name, unit, index: first + k }))], view };
}
