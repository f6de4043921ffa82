import type { CountsAnswer } from "../../api/analysis.js";
import type { Writable } from "../../api/schema.js";
import { writeJson } from "../../base/json-writer.js";
import { exposed, readCounts, type Counts, type CountsOptions } from "../../response/counts.js";
import { lasts, ratesFor } from "../../runs/moments.js";
import type { Job } from "../job.js";
import type { Selection } from "../selection.js";
import { provenanceWith, roughly, significant, writeCsv } from "./derived.js";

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
    const { rates, answer } = ratesFor(grid, selection, options);
    // A run's rates hold its decay already.
    const tally = exposed(rates, options.livetime, lasts(selection) ? { ...options, decay: undefined } : options);
    const { offset, onRadius, onOffRatio, edges, bins, total, spread, warnings } = readCounts(tally, options);
    const provenance = provenanceWith(answer, warnings);
    const columns = {
      offset,
      livetime: options.livetime,
      on_radius: onRadius ?? NaN,
      on_off_ratio: onOffRatio,
      energy_min: edges.slice(0, -1),
      energy_max: edges.slice(1),
      ...mapCounts(bins, (values) => values.map(significant)),
      signal_error: bins.signal.map((signal, bin) => roughly((spread?.bins[bin] ?? NaN) / signal)),
      live_fraction: options.liveFraction ?? 1,
    };
    if (format === "csv") return writeCsv([{ provenance, columns }]);
    const units = { offset: "deg", livetime: "s", on_radius: "deg", energy_min: "TeV", energy_max: "TeV" };
    return writeJson({
      ...provenance,
      ...columns,
      total: {
        ...mapCounts(total, significant),
        signal_error: roughly((spread?.total ?? NaN) / total.signal),
      },
      units,
    } satisfies Writable<CountsAnswer>);
  },
};
