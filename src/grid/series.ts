// Templates that are observed runs come in series, of one target or one night, which share what no axis describes.
import { unlessRefused } from "../base/errors.js";
import { headerQuantity } from "../irf/gadf/keywords.js";
import { separation } from "../sky/horizon.js";
import type { TemplateFile } from "./template-file.js";

/** In degrees: wobble positions lie within this of each other. */
const SAME_TARGET = 5;
/** Runs of one night have OBS_IDs within this of each other. */
const SAME_NIGHT = 20;
/** With fewer series, leaving one out leaves too little. */
const LEAST_SERIES = 3;

function stated({ hdus }: TemplateFile, key: string, unit = ""): number | undefined {
  const values = hdus.map(({ header }) =>
    unlessRefused(() => (unit ? headerQuantity(header, key, unit) : header.number(key))),
  );
  return values.find((value) => value !== undefined);
}

function pointingOf(file: TemplateFile): [number, number] | undefined {
  const { ra = stated(file, "RA_PNT", "deg"), dec = stated(file, "DEC_PNT", "deg") } = file.target ?? {};
  return ra === undefined || dec === undefined ? undefined : [ra, dec];
}

/** For each item, the index of the first one that it is alike to. Undefined if an item is unknown or too few differ. */
function seriesBy<Item>(
  items: readonly (Item | undefined)[],
  alike: (a: Item, b: Item) => boolean,
): number[] | undefined {
  const known = items.filter((item) => item !== undefined);
  if (known.length < items.length) return undefined;
  const firsts: number[] = [];
  const series = known.map(
    (item, index) => firsts.find((first) => alike(known[first], item)) ?? (firsts.push(index), index),
  );
  return firsts.length >= LEAST_SERIES ? series : undefined;
}

/** A label for each file: by target, or else by night. Undefined for simulations, which state neither. */
export function seriesOf(files: readonly TemplateFile[]): number[] | undefined {
  const runs = files.map((file) => stated(file, "OBS_ID"));
  if (runs.includes(undefined)) return undefined;
  return (
    seriesBy(files.map(pointingOf), (a, b) => separation(a, b) < SAME_TARGET) ??
    seriesBy(runs, (a, b) => Math.abs(a - b) <= SAME_NIGHT)
  );
}
