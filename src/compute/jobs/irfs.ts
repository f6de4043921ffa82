import { answerFits, answerJson } from "../../grid/answer.js";
import type { Component } from "../../irf/classes.js";
import type { CutLayout } from "../../irf/gadf/cut-rows.js";
import { releaseIrf } from "../../irf/irf.js";
import { tabulatePsf } from "../../irf/psf-models.js";
import { sliceIrf, type Slice } from "../../irf/slice.js";
import { answerSelection } from "../../runs/answer.js";
import type { Job } from "../job.js";
import { selectionCost, type Selection } from "../selection.js";

export interface IrfsParams {
  selection: Selection;
  /** Without it, all components. */
  component?: Component;
  format: "json" | "fits";
  slice: Slice;
  psfAsTable: boolean;
  cutLayout?: CutLayout;
}

/** What tabulating a parametric PSF adds to its cost. */
const TABULATION_FACTOR = 200;

export const irfsJob: Job<IrfsParams> = {
  name: "irfs",
  module: import.meta.url,
  cost: (grid, { selection, component, psfAsTable }) =>
    selectionCost(grid, selection, component && [component]) * (psfAsTable ? TABULATION_FACTOR : 1),
  run(grid, { selection, component, format, slice, psfAsTable, cutLayout }) {
    const answer = answerSelection(grid, selection, component && [component]);
    const whole = Object.values(answer.estimates).map(({ irf }) => irf);
    const { psf } = answer.estimates;
    if (psf && psfAsTable) psf.irf = tabulatePsf(psf.irf);
    for (const estimate of Object.values(answer.estimates)) estimate.irf = sliceIrf(estimate.irf, slice);
    const bytes = format === "fits" ? answerFits(answer, cutLayout) : answerJson(answer, component !== undefined);
    whole.forEach(releaseIrf);
    return bytes;
  },
};
