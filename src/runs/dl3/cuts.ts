// The cuts of an analysis as functions of energy and offset, whether a table or a keyword states them.
import { intervalOf, rounded } from "../../base/numbers.js";
import { axisCenters, axisEdges, axisFromEdges } from "../../irf/axis.js";
import type { IrfSet, Keywords } from "../../irf/irf.js";

export const CUT_KINDS = {
  gh_cuts: { noun: "gammaness", keyword: "GH_CUT", unit: "" },
  al_cuts: { noun: "alpha", keyword: "AL_CUT", unit: " deg" },
  rad_max: { noun: "direction", keyword: "RAD_MAX", unit: " deg" },
} as const;
export type CutKind = keyof typeof CUT_KINDS;

/** How events were selected, or are meant to be. */
export interface Analysis {
  irfs: IrfSet;
  keywords: Keywords;
}

export interface Cut {
  /** "GH_CUT = 0.9", or the table's name. */
  source: string;
  fixed: boolean;
  trueEnergy: boolean;
  /** Edges, in TeV and deg. */
  energies: Float64Array;
  offsets: Float64Array;
  /** Shape (energies, offsets), energy fastest. */
  values: ArrayLike<number>;
}

/** The table, or else the keyword. */
export function cutOf({ irfs, keywords }: Analysis, kind: CutKind): Cut | undefined {
  const [table, { keyword }] = [irfs[kind], CUT_KINDS[kind]];
  const value = keywords[keyword];
  // A RAD_MAX keyword is also read as a table of one cell.
  if (table && !(table.data[0].length === 1 && typeof value === "number")) {
    const [energies, offsets] = table.axes.map(axisEdges);
    const trueEnergy = table.axes[0].name === "energy_true";
    return {
      source: `a ${kind.toUpperCase()} table`,
      fixed: false,
      trueEnergy,
      energies,
      offsets,
      values: table.data[0],
    };
  }
  if (typeof value !== "number") return undefined;
  const all = Float64Array.of(0, Infinity);
  const source = `${keyword} = ${rounded(value, 4)}`;
  return { source, fixed: true, trueEnergy: false, energies: all, offsets: all, values: [value] };
}

/** A bin holds its lower edge. -1 outside the energies; beyond the offsets the nearest bin holds. */
export function cellOf({ energies, offsets }: Cut, energy: number, offset: number): number {
  if (!(energy >= energies[0] && energy < energies[energies.length - 1])) return -1;
  const column = offsets.length > 2 ? intervalOf(offsets, offset) : 0;
  return intervalOf(energies, energy) + column * (energies.length - 1);
}

/** False for "none was found": infinity, and a gammaness of 1. */
export function isRealCut(kind: CutKind, value: number | undefined): value is number {
  return value !== undefined && Number.isFinite(value) && !(kind === "gh_cuts" && value === 1);
}

/** The centres of the bins that the edges of both make. Edges that differ only by rounding are one. */
function commonCenters(name: "energy" | "offset", a: Float64Array, b: Float64Array): number[] {
  const edges = [...a, ...b].sort((x, y) => x - y).filter((edge, k, all) => !k || edge > all[k - 1] * 1.001);
  return edges.length > 1 ? Array.from(axisCenters(axisFromEdges(name, edges))) : edges;
}

export interface CutPair {
  /** In TeV. */
  energy: number;
  own: number;
  grid: number;
}

/** Both cuts wherever both are real, in any two binnings. */
export function pairCuts(kind: CutKind, own: Cut, grid: Cut): CutPair[] {
  const offsets = commonCenters("offset", own.offsets, grid.offsets);
  return commonCenters("energy", own.energies, grid.energies).flatMap((energy) =>
    offsets.flatMap((offset) => {
      const [a, b] = [own, grid].map((cut): number | undefined => cut.values[cellOf(cut, energy, offset)]);
      return isRealCut(kind, a) && isRealCut(kind, b) ? { energy, own: a, grid: b } : [];
    }),
  );
}

/** In gammaness, and as a share of an angle: lstchain's interpolation of the same templates differs by up to this. */
export const [SAME_GAMMANESS, SAME_ANGLE] = [0.01, 0.025];

/** How much harder the file's cut is than the grid's, in units of what counts as the same. */
export function hardness(kind: CutKind, { own, grid }: CutPair): number {
  return kind === "gh_cuts" ? (own - grid) / SAME_GAMMANESS : (grid - own) / (SAME_ANGLE * Math.max(own, grid, 1e-9));
}
