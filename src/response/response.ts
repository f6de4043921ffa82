// The response at one point: the IRFs at one offset, folded as far as they can be without knowing the source.
import type { Warning } from "../base/warnings.js";
import type { Component } from "../irf/classes.js";
import { areaCurve } from "../irf/derived/area.js";
import {
  binProfiles,
  binWarnings,
  CM2_PER_M2,
  NO_DISPERSION,
  requireIrf,
  requireOffset,
} from "../irf/derived/arf-rmf.js";
import { migrationRows } from "../irf/derived/migration-rows.js";
import { fractionsWithin } from "../irf/derived/psf.js";
import { axisStencil, curveStencil } from "../irf/derived/stencil.js";
import { ratePeak } from "../irf/derived/threshold.js";
import { findAxis, type IrfSet } from "../irf/irf.js";
import { backgroundOf, type Background } from "./background.js";
import type { Frame } from "./frame.js";
import { RADII } from "./radii.js";

/** For each component, the share of each cell (or PDF) that rests on stand-ins. */
export type StandIns = Partial<Record<Component, Float32Array>>;

export interface Response {
  frame: Frame;
  /** In cm² TeV; shape (steps). Times dN/dE, it is the rate of gamma rays from that step. */
  acceptance: number[];
  /** Shape (bins, steps): the share of them in each bin. */
  migration: Float64Array;
  /** Shape (2, steps): the first bin that a step reaches, and the one after its last. */
  reach: Uint16Array;
  /** Shape (steps): the share of them in the ON region. */
  enclosed: Float64Array;
  /** Shape (RADII, steps), if the frame asks for it. */
  withinRadii?: Float64Array;
  /** Shape (steps): the share of them that rests on stand-ins. */
  onStandIns: Float64Array;
  background?: Background;
  /** In TeV: `energy_threshold_rate`. */
  threshold: ReturnType<typeof ratePeak>;
  warnings: Warning[];
}

/** Without an EDISP, each step is shared out by its overlap with the bins in ln E. */
function diagonalMigration({ trueEdges, edges, gain }: Frame): Float64Array {
  const bins = edges.length - 1;
  return new Float64Array(bins * (trueEdges.length - 1)).map((_, at) => {
    const [step, bin] = [Math.floor(at / bins), at % bins];
    const [low, high] = [gain * trueEdges[step], gain * trueEdges[step + 1]];
    const ratio = Math.min(edges[bin + 1], high) / Math.max(edges[bin], low);
    return ratio > 1 ? Math.log(ratio) / Math.log(high / low) : 0;
  });
}

function migrationOf({ edisp }: IrfSet, frame: Frame, area: readonly number[], warnings: Warning[]): Float64Array {
  if (!edisp) return diagonalMigration(frame);
  requireOffset(edisp, frame.offset);
  const { matrix, filled } = migrationRows(edisp, frame.offset, frame.energies, frame.edges);
  const lost = filled.map((isFilled, step) => !isFilled && area[step] > 0);
  warnings.push(...binWarnings(frame.trueEdges, lost, NO_DISPERSION));
  return matrix;
}

function reachOf(migration: Float64Array, bins: number): Uint16Array {
  const reach = new Uint16Array((2 * migration.length) / bins);
  for (let start = 0, at = 0; start < migration.length; start += bins) {
    let first = 0;
    let end = bins;
    while (first < end && migration[start + first] === 0) first++;
    while (end > first && migration[start + end - 1] === 0) end--;
    reach[at++] = first;
    reach[at++] = end;
  }
  return reach;
}

function containmentOf(
  irfs: IrfSet,
  frame: Frame,
  area: readonly number[],
  warnings: Warning[],
): Pick<Response, "enclosed" | "withinRadii"> {
  const { onRadius, withRadii } = frame;
  const enclosed = new Float64Array(area.length);
  if (onRadius === undefined) return { enclosed: enclosed.fill(1) };
  const withinRadii = withRadii ? new Float64Array(RADII.length * area.length) : undefined;
  binProfiles(irfs, frame, area, warnings).forEach((profile, step) => {
    if (!profile) return;
    enclosed[step] = profile.fractionWithin(onRadius);
    if (withinRadii) fractionsWithin(profile, RADII, withinRadii, step * RADII.length);
  });
  return { enclosed, withinRadii };
}

/** By the cell that holds each step; of area, dispersion and PSF, the one that has most. */
function standInSteps(irfs: IrfSet, { energies, offset }: Frame, standIns: StandIns): Float64Array {
  const steps = new Float64Array(energies.length);
  for (const component of ["aeff", "edisp", "psf"] as const) {
    const [irf, shares] = [irfs[component], standIns[component]];
    const offsets = irf && findAxis(irf, "offset");
    const row = offsets && axisStencil(offsets, offset);
    if (!irf || !shares || !row) continue;
    const start = row.own * irf.axes[0].lo.length;
    curveStencil(irf.axes[0], energies).forEach((stencil, step) => {
      if (stencil) steps[step] = Math.max(steps[step], shares[start + stencil.own]);
    });
  }
  return steps;
}

/**
 * It is continuous in the tables' values. A grid gives whole tables, with their `standIns`. In any other, a true
 * energy without a PSF or a dispersion counts for nothing, and is warned of.
 */
export function responseOf(irfs: IrfSet, frame: Frame, standIns?: StandIns): Response {
  const { energies, trueEdges, offset, hasBackground } = frame;
  const aeff = requireIrf(irfs, "aeff", "a count of the signal");
  const area = areaCurve(aeff, energies, offset);
  const width = Math.log(trueEdges[energies.length] / trueEdges[0]) / energies.length;
  const warnings: Warning[] = [];
  const { enclosed, withinRadii } = containmentOf(irfs, frame, area, warnings);
  const migration = migrationOf(irfs, frame, area, warnings);
  const { bkg, rad_max: cut } = irfs;
  return {
    frame,
    acceptance: energies.map((energy, step) => (area[step] || 0) * CM2_PER_M2 * energy * width),
    enclosed,
    withinRadii,
    migration,
    reach: reachOf(migration, frame.spanned.length),
    onStandIns: standInSteps(irfs, frame, standIns ?? {}),
    background: bkg && hasBackground ? backgroundOf(bkg, cut, frame, standIns !== undefined, standIns?.bkg) : undefined,
    threshold: ratePeak(aeff, offset),
    warnings,
  };
}
