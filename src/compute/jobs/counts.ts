import type { CountsAnswer } from "../../api/analysis.js";
import type { Writable } from "../../api/schema.js";
import { writeJson } from "../../base/json-writer.js";
import { expectedCounts, type Counts, type CountsOptions } from "../../irf/derived/counts.js";
import { countSelection } from "../../planning/counting-irfs.js";
import { areaErrorOf, relativeError } from "../../runs/area-error.js";
import type { Job } from "../job.js";
import type { Selection } from "../selection.js";
import { provenanceWith, significant, writeCsv } from "./derived.js";

export interface CountsParams {
  selection: Selection;
  options: CountsOptions;
  format: "json" | "csv";
}

function mapCounts<T>({ signal, background, significance }: Counts<T>, change: (value: T) => T): Counts<T> {
  return { signal: change(signal), background: change(background), significance: change(significance) };
}

export const countsJob: Job<CountsParams> = {
  name: "counts",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { selection, options, format }) {
    const error = areaErrorOf(grid, selection);
    const withSpread = { ...options, areaSpread: error.spread };
    const { answer, irfs, counts } = countSelection(grid, selection, withSpread);
    const { offset, onRadius, onOffRatio, edges, bins, total, warnings } = counts;
    // A decay gives a run's moments other weights in the counts than they have in the error.
    const alike = error.spread && options.decay && selection.run ? expectedCounts(irfs, withSpread) : counts;
    const { spread } = alike;
    const provenance = provenanceWith(answer, [...warnings, ...error.warnings]);
    const columns = {
      offset,
      livetime: options.livetime,
      on_radius: onRadius ?? NaN,
      on_off_ratio: onOffRatio,
      energy_min: edges.slice(0, -1),
      energy_max: edges.slice(1),
      ...mapCounts(bins, (values) => values.map(significant)),
      signal_error: alike.bins.signal.map((count, bin) => relativeError(spread?.bins[bin], count)),
    };
    if (format === "csv") return writeCsv([{ provenance, columns }]);
    const units = { offset: "deg", livetime: "s", on_radius: "deg", energy_min: "TeV", energy_max: "TeV" };
    return writeJson({
      ...provenance,
      ...columns,
      total: {
        ...mapCounts(total, significant),
        signal_error: relativeError(spread?.total, alike.total.signal),
      },
      units,
    } satisfies Writable<CountsAnswer>);
  },
};
