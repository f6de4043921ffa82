// A selection's IRFs with their provenance.
import { warning } from "../base/warnings.js";
import type { Card } from "../fits/header.js";
import type { Answer } from "../grid/answer.js";
import { estimateAll, type Origin } from "../grid/estimate.js";
import { droppedWarnings, type Grid } from "../grid/grid.js";
import type { Component } from "../irf/classes.js";
import { scaleIrf, scaleWarnings } from "../irf/scale.js";
import { estimateRun, tabulationNote } from "./estimate-run.js";
import type { Selection } from "./placement.js";
import type { SampledRun } from "./sampling.js";
import { WRITTEN_CLOCK, writtenTime } from "../time/clock.js";
import { goodTime, spanOf, type Interval } from "../time/gti.js";
import { formatTime } from "../time/scales.js";
import { gridNear } from "../grid/near-offset.js";

export function timesJson(gtis: readonly Interval[]): { start: string; stop: string; ontime: number } {
  const [start, stop] = spanOf(gtis).map(formatTime);
  return { start, stop, ontime: goodTime(gtis) };
}

function describeRun({ target, gtis, direction, samples }: SampledRun): Answer["run"] {
  const [start, stop] = spanOf(gtis).map(writtenTime);
  const position: Card[] = target
    ? [
        ["RA_PNT", target.ra, "[deg]"],
        ["DEC_PNT", target.dec, "[deg]"],
      ]
    : [];
  return {
    json: { ...target, ...timesJson(gtis), ...direction, samples: samples.length },
    cards: [
      ...position,
      ...Object.entries(WRITTEN_CLOCK),
      ["TSTART", start, "[s]"],
      ["TSTOP", stop, "[s]"],
      ["ONTIME", goodTime(gtis), "[s] the good time that was averaged over"],
      ["NSAMPLES", samples.length, "estimates in the average"],
    ],
  };
}

/** In place. A selection can be outside the grid although all the points that were estimated are inside. */
function markOutside(estimate: Origin, { outside, run, extrapolation }: Selection): void {
  if (estimate.extrapolation !== "none") return;
  if (outside) {
    Object.assign(estimate, { extrapolation: "nearest", expectedError: null });
  } else if (run?.extrapolated) {
    estimate.extrapolation = extrapolation;
    estimate.warnings.push(warning("extrapolated", "a brief part of the run is outside the grid"));
  }
}

/** What was asked, with the estimates that were made for it. */
export function answerWith<Of extends Origin>(
  grid: Grid,
  selection: Selection,
  estimates: Answer<Of>["estimates"],
): Answer<Of> {
  const { point, method, run, scales } = selection;
  for (const estimate of Object.values(estimates)) markOutside(estimate, selection);
  const warnings = [...grid.warnings, ...(selection.warnings ?? []), ...scaleWarnings(scales)];
  return { grid, point, method, estimates, warnings, ...(scales && { scales }), ...(run && { run: describeRun(run) }) };
}

/** The estimates of these components, by default all. A PDF method leaves the other components `linear`. */
export function answerSelection(grid: Grid, selection: Selection, components?: readonly Component[]): Answer {
  const { point, run, scales } = selection;
  const estimates = run
    ? estimateRun(grid, run.samples, selection, components)
    : estimateAll(grid, point, selection, components);
  if (scales) for (const estimate of Object.values(estimates)) estimate.irf = scaleIrf(estimate.irf, scales);
  const answer = answerWith(grid, selection, estimates);
  if (!components) answer.warnings.push(...droppedWarnings(grid));
  if (scales?.energy_scale && !grid.components.edisp)
    answer.warnings.push(
      warning("scaled", "there is no edisp, so the tables hold only what energy_scale does to the true energies"),
    );
  return answer;
}

/** As `answerSelection`, for tables that are only read at one offset; see `gridNear`. */
export function answerNear(
  grid: Grid,
  selection: Selection,
  components: readonly Component[],
  offset?: number,
): Answer {
  const answer = answerSelection(gridNear(grid, components, offset), selection, components);
  const { psf } = answer.estimates;
  // Their class concerns nobody.
  if (psf) psf.warnings = psf.warnings.filter((text) => text !== tabulationNote(grid.components.psf?.frame.class));
  return { ...answer, grid };
}
