import { LRUCache } from "lru-cache";
import { indices, rounded } from "../../base/numbers.js";
import type { Irf } from "../irf.js";
import { requirePositive, requireThat } from "./checks.js";
import { closedEdges } from "./defaults.js";

/** Energy bins in TeV: by their edges, or even in ln E. Whatever is left out has a default. */
export interface Binning {
  edges?: readonly number[];
  min?: number;
  max?: number;
  /** Rounded up to a whole number of bins over the range. */
  perDecade?: number;
}

export const MAX_BINS = 1000;

/** A grid's usual bins are the same in every answer, and rounding hundreds of edges is slow. */
const evenEdges = new LRUCache<string, readonly number[]>({ max: 16 });

/** In TeV: the span of a component's energy bins, without those that start at 0 or never end. */
export function energyRange({ axes, class: name }: Irf): [min: number, max: number] {
  const edges = closedEdges(axes[0]);
  requireThat(edges.length > 1, `the ${name} has no energy bin with two finite edges`);
  return [rounded(edges[0], 7), rounded(edges[edges.length - 1], 7)];
}

/** `what` names the bins in a refusal. */
export function energyEdges(what: string, asked: Binning, usual: Required<Omit<Binning, "edges">>): number[] {
  const { edges, min = usual.min, max = usual.max, perDecade = usual.perDecade } = asked;
  if (edges) {
    const alone = (asked.min ?? asked.max ?? asked.perDecade) === undefined;
    requireThat(alone, `give the ${what} bins either by their edges or by range and bins per decade, not both`);
    requireThat(edges.length > 1 && edges.length <= MAX_BINS + 1, `the ${what} bins need 2 to ${MAX_BINS + 1} edges`);
    const name = `an edge of the ${what} bins`;
    for (const edge of edges) requirePositive(name, edge);
    // The files hold float32, in which closer edges would coincide.
    const fault = edges.findIndex((edge, at) => at > 0 && edge <= edges[at - 1] * (1 + 1e-6));
    requireThat(fault < 0, `the ${what} edges must rise, but ${edges[fault]} follows ${edges[fault - 1]}`);
    return [...edges];
  }
  for (const value of [min, max, perDecade]) requirePositive(`the range and density of the ${what} bins`, value);
  requireThat(min * (1 + 1e-6) < max, `the ${what} range must rise, but runs from ${min} to ${max} TeV`);
  const bins = Math.max(Math.ceil(Math.log10(max / min) * perDecade - 1e-3), 1);
  requireThat(bins <= MAX_BINS, `that is ${bins} ${what} bins; the limit is ${MAX_BINS}`);
  const key = `${min} ${max} ${bins}`;
  const even = evenEdges.get(key) ?? indices(bins + 1).map((edge) => rounded(min * (max / min) ** (edge / bins), 10));
  evenEdges.set(key, even);
  return [...even];
}

export function logCenters(edges: readonly number[]): number[] {
  return edges.slice(1).map((upper, bin) => Math.sqrt(upper * edges[bin]));
}
