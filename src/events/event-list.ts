import { warning, type Warning } from "../base/warnings.js";
import { openTable } from "../tables/read.js";
import type { ByteSource } from "../tables/bytes.js";
import { expectedNames, findEventColumns } from "./columns.js";
import type { TemplateConfig } from "./config.js";

/** In TeV and deg. */
export interface SimulatedEvent {
  trueEnergy: number;
  recoEnergy: number;
  score: number;
  theta: number;
  offset: number;
}

/** Gives an event list's bytes from their start, each time it is called; `purpose` says what they are read for. */
export type OpenEvents = (purpose: string) => ByteSource;

export interface ScanSummary {
  /** Rows, usable or not. */
  rows: number;
  warnings: Warning[];
}

/** Reads the whole list once, showing `visit` each usable event. The event object is reused. */
export type ScanEvents = (purpose: string, visit: (event: SimulatedEvent) => void) => Promise<ScanSummary>;

/** Reconstruction codes mark their failures by NaN, or by an energy or an angle below zero. */
function unusableValue({ trueEnergy, recoEnergy, score, theta, offset }: SimulatedEvent): string | undefined {
  if (!(trueEnergy > 0 && trueEnergy < Infinity)) return "true energy";
  if (!(recoEnergy > 0 && recoEnergy < Infinity)) return "reconstructed energy";
  if (!Number.isFinite(score)) return "gh_score";
  if (!(theta >= 0 && theta < Infinity)) return "theta";
  return offset >= 0 && offset < Infinity ? undefined : "offset";
}

export function eventScanner(open: OpenEvents, config: TemplateConfig): ScanEvents {
  return async (purpose, visit) => {
    const table = await openTable(open(purpose), { expect: expectedNames(config), hdu: config.hdu });
    const event: SimulatedEvent = { trueEnergy: NaN, recoEnergy: NaN, score: NaN, theta: NaN, offset: NaN };
    let [rows, unusable, example] = [0, 0, ""];
    try {
      const { read, singleScores, warnings } = findEventColumns(table, config);
      // A score of 0.8 stored as float32 is 0.80000001, and must not pass "above 0.8" for that.
      const cut = config.cuts.gh_score ?? NaN;
      const storedCut = singleScores ? Math.fround(cut) : cut;
      for await (const chunk of table.chunks) {
        const [trueEnergy, recoEnergy] = [read.trueEnergy(chunk), read.recoEnergy(chunk)];
        const [score, theta, offset] = [read.score(chunk), read.theta(chunk), read.offset(chunk)];
        for (let row = 0; row < chunk.length; row++) {
          event.trueEnergy = trueEnergy[row];
          event.recoEnergy = recoEnergy[row];
          event.score = score[row] === storedCut ? cut : score[row];
          event.theta = theta[row];
          event.offset = offset[row];
          const fault = unusableValue(event);
          if (!fault) visit(event);
          else if (unusable++ === 0) example = `the first is row ${chunk.rowNumber(row)}, by its ${fault}`;
        }
        rows += chunk.length;
      }
      const lost = `${unusable} of ${rows} events have a missing or impossible value and count as not reconstructed`;
      return { rows, warnings: unusable ? [...warnings, warning("events-lost", `${lost}; ${example}`)] : warnings };
    } finally {
      await table.close();
    }
  };
}
