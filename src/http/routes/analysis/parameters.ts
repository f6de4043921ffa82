// Query parameters and schema pieces that the analysis routes share.
import { NUMBER, type JSONSchema, type QueryOf } from "../../../api/schema.js";
import { requireComponent, type Grid } from "../../../grid/grid.js";
import type { Component } from "../../../irf/classes.js";
import { MAX_BINS, type Binning } from "../../../irf/derived/binning.js";
import type { Selection } from "../../../compute/selection.js";
import { commaList, quantity, type ListSchema } from "../../query.js";

export const TABLE_FORMATS = ["json", "csv"] as const;

/** From 1 keV to 1 ZeV, far beyond any IRF. */
export const ENERGY = { ...quantity("TeV"), minimum: 1e-9, maximum: 1e9 } as const;
export const ANGLE = { ...quantity("deg"), minimum: 0, maximum: 180 } as const;
export const FRACTION = {
  type: "number",
  exclusiveMinimum: 0,
  exclusiveMaximum: 1,
  "x-rule": "must be a fraction between 0 and 1, such as 0.68",
} as const;

export const OFFSET = {
  ...ANGLE,
  description: "From the pointing. Default: 0.5, or the nearest bin's centre if the AEFF does not reach there.",
} as const;

export const ON_RADIUS = { ...quantity("deg"), exclusiveMinimum: 0, maximum: 180 } as const;

export function numberList<const Items extends JSONSchema>(
  items: Items,
  description: string,
  maxItems = 1000,
): ListSchema<Items> {
  return commaList(items, { maxItems, description });
}

/** A download's name, without its extension. */
export function fileName(grid: Grid, what: string, { point }: Pick<Selection, "point">): string {
  return [grid.id, what, ...Object.entries(point).flat()].join("_");
}

type Stem = "energy" | "energy_true";
type BinningParameters<S extends Stem> = Record<`${S}_${"min" | "max" | "bins_per_decade"}`, typeof NUMBER> &
  Record<`${S}_edges`, ListSchema<typeof NUMBER>>;

/** The four ways to shape the bins of true or of reconstructed energy. */
export function binningParameters<S extends Stem>(stem: S, perDecade: number): BinningParameters<S> {
  const bins = `the bins of ${stem === "energy" ? "reconstructed" : "true"} energy`;
  return {
    [`${stem}_min`]: { ...ENERGY, description: `Where ${bins} start. Default: where the IRFs start.` },
    [`${stem}_max`]: { ...ENERGY, description: `Where ${bins} end. Default: where the IRFs end.` },
    [`${stem}_bins_per_decade`]: {
      type: "number",
      exclusiveMinimum: 0,
      maximum: MAX_BINS,
      description: `Default: ${perDecade}.`,
    },
    [`${stem}_edges`]: numberList(ENERGY, `The edges of ${bins}, in place of the other three.`, MAX_BINS + 1),
  } as BinningParameters<S>;
}

export function binningOf<S extends Stem>(query: NoInfer<QueryOf<BinningParameters<S>>>, stem: S): Binning {
  const options: QueryOf<BinningParameters<Stem>> = query;
  return {
    edges: options[`${stem}_edges`],
    min: options[`${stem}_min`],
    max: options[`${stem}_max`],
    perDecade: options[`${stem}_bins_per_decade`],
  };
}

/** Refuses a grid that lacks one of `needed`; of `useful`, keeps those that it has. */
export function componentsFor(
  grid: Grid,
  needed: readonly Component[],
  useful: readonly Component[] = [],
): Component[] {
  for (const component of needed) requireComponent(grid, component);
  return [...needed, ...useful.filter((component) => grid.components[component])];
}
