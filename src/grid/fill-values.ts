// Cuts that look like a pipeline's "no cut was found", although the manifest does not say so.
import { extent, nearlyEqual, rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { isFillValue, type ValueStack } from "../interpolation/blend.js";
import { rowsOf } from "../interpolation/missing/find.js";
import type { Component } from "../irf/classes.js";

/** lstchain's defaults, in deg. They need not be a table's widest cut. */
const USUAL_FILL_VALUES: Partial<Record<Component, number[]>> = { rad_max: [0.32], al_cuts: [20, 45] };
/** For gammaness lstchain takes the sample's greatest, which is just under 1 and differs from node to node. */
const TOP_GAMMANESS = 0.95;
/** Cuts run into a clipping bound in steps like their others. To a fill value they jump by this many times as much... */
const JUMP_IN_STEPS = 3;
/** ...and by this share of the larger cut, which is beyond a percentile's noise. */
const LEAST_JUMP = 0.15;

/** Whether the row jumps between `value` and its other cuts somewhere. */
function jumpsTo(value: number, row: Float32Array): boolean {
  const isCut = (cut: number): boolean => Number.isFinite(cut) && !nearlyEqual(cut, value);
  return row.some(
    (cut, bin) =>
      nearlyEqual(cut, value) &&
      [-1, 1].some((side) => {
        const [next, second, third] = [1, 2, 3].map((steps) => row[bin + side * steps]);
        if (!isCut(next) || !isCut(second)) return false;
        const step = Math.max(Math.abs(second - next), isCut(third) ? Math.abs(third - second) : 0);
        const least = LEAST_JUMP * Math.max(Math.abs(value), Math.abs(next));
        return Math.abs(next - value) > Math.max(JUMP_IN_STEPS * step, least);
      }),
  );
}

/** Names a value that recurs, lies far off the cuts beside it, and would be blended with another template's cut. */
export function fillValueWarnings(component: Component, stack: ValueStack, energies: number): Warning[] {
  const tables = stack.tables.map(([cuts]) => cuts.map((cut) => (isFillValue(stack, cut) ? NaN : cut)));
  const isSuspect = (value: number, own: Float32Array): boolean => {
    if (!rowsOf(own, energies).some((row) => jumpsTo(value, row))) return false;
    const is = (cut: number): boolean => nearlyEqual(cut, value);
    const usual = component === "gh_cuts" ? value >= TOP_GAMMANESS : USUAL_FILL_VALUES[component]?.some(is);
    const recurs = own.filter(is).length > 1 || tables.some((other) => other !== own && other.some(is));
    const meetsCut = own.some(
      (cut, cell) => is(cut) && tables.some((other) => Number.isFinite(other[cell]) && !is(other[cell])),
    );
    return (usual || recurs) && meetsCut;
  };
  for (const own of tables) {
    const [least, most] = extent(own);
    // An angle falls back on a wide cut or on 0; a score on either of its ends.
    const candidates = [...(USUAL_FILL_VALUES[component] ?? []), most, component === "gh_cuts" ? least : 0];
    // The real cut beside a run of fill values jumps too, and recurs at each offset; but less often than they do.
    const count = (value: number): number => own.filter((cut) => nearlyEqual(cut, value)).length;
    const found = candidates
      .filter((value) => isSuspect(value, own))
      .sort((a, b) => count(b) - count(a))
      .at(0);
    if (found === undefined) continue;
    const value = rounded(found, 7);
    return [
      warning(
        "fill-value",
        `${component}: ${value} looks like a fill value for "no cut was found", but is blended as a real cut; if it is one, put \`fill_values: { ${component}: ${value} }\` in grid.yaml`,
      ),
    ];
  }
  return [];
}
