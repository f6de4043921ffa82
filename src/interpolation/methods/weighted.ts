import type { Weight } from "../geometry/weights.js";

/** A template's table and its weight. */
export interface Weighted<T> {
  table: T;
  weight: number;
}

/** `tables` is by node. */
export function weighted<T>(tables: readonly T[], weights: readonly Weight[]): Weighted<T>[] {
  return weights.map(({ node, weight }) => ({ table: tables[node], weight }));
}
