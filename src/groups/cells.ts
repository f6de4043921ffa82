// Groups as the cells of a product of bins and values.
import { indices, wrap } from "../base/numbers.js";
import { requireThat } from "../irf/derived/checks.js";

export type Label = number | string;

/** One dimension of the product. */
export type Split =
  | {
      column: string;
      /** A bin holds its lower edge; the last also its upper one. */
      edges: readonly number[];
      /** 360 for an azimuth: the edges may then pass through 0, as 270, 90, 270 does. */
      period?: number;
    }
  | {
      column: string;
      /** Default: every value that occurs, in order. */
      values?: readonly Label[];
    };

/** What the runs of a cell have in common in one column. */
export type Bound = { column: string; min: number; max: number } | { column: string; value: Label };

const MAX_CELLS = 10_000;

interface Dimension {
  bounds: Bound[];
  /** -1 for a value in no bin. */
  place(value: Label): number;
}

/** A float32 column's 0.9 is 0.89999998, and still counts as 0.9. */
function isSame(value: Label, stated: Label): boolean {
  return value === stated || (typeof stated === "number" && !Number.isInteger(stated) && value === Math.fround(stated));
}

/** Each edge as the next turn of the circle that lies above the one before. */
function unwrapped(edges: readonly number[], period: number): number[] {
  let last = edges[0];
  return edges.map((edge, at) => (last = at && edge < last ? edge + period * Math.ceil((last - edge) / period) : edge));
}

function binned({ column, edges, period }: Extract<Split, { edges: unknown }>): Dimension {
  requireThat(edges.length > 1 && edges.every(Number.isFinite), `the bins of ${column} need two or more finite edges`);
  const rising = period ? unwrapped(edges, period) : edges;
  const [first, last] = [rising[0], rising[rising.length - 1]];
  const fault = rising.findIndex((edge, at) => at > 0 && edge <= rising[at - 1]);
  requireThat(fault < 0, `the edges of ${column} must rise, but ${edges[fault]} follows ${edges[fault - 1]}`);
  requireThat(last - first <= (period ?? Infinity) + 1e-9, `the bins of ${column} go round more than once`);
  return {
    bounds: edges.slice(1).map((max, bin) => ({ column, min: edges[bin], max })),
    place(value) {
      if (typeof value !== "number") return -1;
      const exact = edges.find((edge) => isSame(value, edge)) ?? value;
      const onCircle =
        period && (exact < first || exact >= first + period) ? first + wrap(exact - first, period) : exact;
      return onCircle > last
        ? -1
        : Math.min(
            rising.findLastIndex((edge) => edge <= onCircle),
            edges.length - 2,
          );
    },
  };
}

function inOrder(a: Label, b: Label): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : Number(a > b);
}

function listedValues(column: string, values: readonly Label[]): Dimension {
  const places = new Map(values.map((value, at) => [value, at]));
  requireThat(places.size === values.length, `a value of ${column} is listed twice`);
  return {
    bounds: values.map((value) => ({ column, value })),
    place: (value) => places.get(value) ?? values.findIndex((stated) => isSame(value, stated)),
  };
}

export interface Cells {
  /** By group ID, which counts from 0 through the product; the last split runs fastest. */
  bounds: Bound[][];
  /** For each run its group ID, or why it has none. */
  places: (number | string)[];
}

/** `rows` has each run's value for each split; undefined where it has none. */
export function placeInCells(rows: readonly (readonly (Label | undefined)[])[], splits: readonly Split[]): Cells {
  const dimensions = splits.map((split, k) =>
    "edges" in split
      ? binned(split)
      : listedValues(split.column, split.values ?? [...new Set(rows.flatMap((row) => row[k] ?? []))].sort(inOrder)),
  );
  const count = dimensions.reduce((product, { bounds }) => product * bounds.length, 1);
  requireThat(count <= MAX_CELLS, `that is ${count} groups; the limit is ${MAX_CELLS}`);
  const bounds = indices(count).map((id) => {
    let stride = count;
    return dimensions.map(({ bounds: own }) => own[Math.floor(id / (stride /= own.length)) % own.length]);
  });
  const places = rows.map((row) => {
    let id = 0;
    for (const [k, dimension] of dimensions.entries()) {
      const [value, { column }] = [row[k], splits[k]];
      if (value === undefined) return `it has no ${column}`;
      const place = dimension.place(value);
      if (place < 0) return `its ${column}, ${value}, is in none of the ${"edges" in splits[k] ? "bins" : "values"}`;
      id = id * dimension.bounds.length + place;
    }
    return id;
  });
  return { bounds, places };
}
