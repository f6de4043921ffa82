// Reading a posted list. It is parsed on a worker, and its runs come back in batches that are unpacked one by one.
import { serialize } from "node:v8";
import { checkpoint } from "../../base/checkpoint.js";
import { indices } from "../../base/numbers.js";
import type { Warning } from "../../base/warnings.js";
import type { Split } from "../../groups/cells.js";
import { cellsReader } from "../../groups/columns.js";
import type { TimeOptions } from "../../lists/times.js";
import { minutesWarnings, observationReader, readObservationList } from "../../lists/run-list.js";
import type { TableColumn } from "../../tables/table.js";
import type { Job } from "../job.js";
import { spanOf, type Interval } from "../../time/gti.js";

export const LIST_BATCH = 200;

export interface ReadList {
  count: number;
  columns: TableColumn[];
  /** The names of those that change nothing. */
  unread: string[];
  warnings: Warning[];
  /** Each is `LIST_BATCH` observations, in V8's serialisation. */
  batches: Uint8Array[];
}

/** Gives a `ReadList`, in V8's serialisation. */
export const readListJob: Job<{ bytes: Uint8Array; options: TimeOptions }> = {
  name: "read-list",
  module: import.meta.url,
  cost: () => Infinity,
  async run({ space: { axes }, stated = {} }, { bytes, options }) {
    const table = await readObservationList(bytes, axes);
    const [count, read] = [table.rows.length, observationReader(table, { ...options, axes })];
    const spans: Interval[] = [];
    const batches = indices(Math.ceil(count / LIST_BATCH)).map((batch) => {
      checkpoint();
      const first = batch * LIST_BATCH;
      const runs = indices(Math.min(LIST_BATCH, count - first)).map((k) => read(first + k));
      spans.push(...runs.flatMap(({ gtis }) => (gtis ? [spanOf(gtis)] : [])));
      return serialize(runs);
    });
    const warnings = [...(table.warnings ?? []), ...minutesWarnings(spans, read.bareLength)];
    const unread = read.passedOver(Object.keys(stated));
    return serialize({ count, columns: table.columns, unread, warnings, batches } satisfies ReadList);
  },
};

/** Gives each row's `SplitCells`, in V8's serialisation. */
export const listCellsJob: Job<{ bytes: Uint8Array; splits: Split[] }> = {
  name: "list-cells",
  module: import.meta.url,
  cost: () => Infinity,
  async run({ space: { axes } }, { bytes, splits }) {
    const table = await readObservationList(bytes, axes);
    return serialize(table.rows.map(cellsReader(table, splits)));
  },
};
