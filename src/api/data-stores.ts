// The answers about data stores and their runs.
import type { RunDescription, StoreDescription } from "../data-stores/describe.js";
import { COMPONENTS } from "../irf/classes.js";
import { SOFTWARE, WARNINGS } from "./common.js";
import { arrayOf, BOOLEAN, INTEGER, mapOf, record, TEXT, type AnswerOf, type Fits } from "./schema.js";

const STORE = record(
  { name: TEXT, status: { type: "string", enum: ["ready", "error"] } },
  {
    error: TEXT,
    run_count: INTEGER,
    columns: arrayOf(record({ name: TEXT, unit: TEXT }), "Those of the observation index."),
    ...WARNINGS,
  },
);

const STORED_RUN = record(
  {
    obs_id: INTEGER,
    available: { ...BOOLEAN, description: "Whether all of the run's files are there." },
    components: arrayOf({ type: "string", enum: COMPONENTS }, "The IRFs that the HDU index lists."),
    columns: mapOf({}, "The run's row of the observation index; null where a cell is empty."),
  },
  {
    start: { ...TEXT, description: "In UTC, where the index gives its times an epoch." },
    stop: TEXT,
    event_types: arrayOf(TEXT, "Where the indexes state any. The rest is about `event_type`, or the first."),
  },
);

export const DATA_STORES = record({ ...SOFTWARE, data_stores: arrayOf(STORE) });
export const STORED_RUNS = record({ ...SOFTWARE, store: TEXT, total: INTEGER, runs: arrayOf(STORED_RUN) });

export type DataStoresAnswer = AnswerOf<typeof DATA_STORES>;
export type StoredRunsAnswer = AnswerOf<typeof STORED_RUNS>;
/** data-stores/ writes these itself. */
export type WrittenStore = [
  Fits<StoreDescription, AnswerOf<typeof STORE>>,
  Fits<RunDescription, AnswerOf<typeof STORED_RUN>>,
];
