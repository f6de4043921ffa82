// Data stores and their runs as the catalogue shows them.
import { splitWarnings, type SplitWarnings } from "../base/warnings.js";
import type { Component } from "../irf/classes.js";
import { faultOf } from "../runs/observation.js";
import { spanOf } from "../time/gti.js";
import { formatTime } from "../time/scales.js";
import type { TableColumn, TableRow } from "../tables/table.js";
import type { DataStore } from "./data-store.js";
import type { DataStores } from "./registry.js";

export type StoreDescription =
  | ({ name: string; status: "ready"; run_count: number; columns: { name: string; unit: string }[] } & SplitWarnings)
  | { name: string; status: "error"; error: string };

export interface RunDescription {
  obs_id: number;
  available: boolean;
  components: Component[];
  event_types?: string[];
  start?: string;
  stop?: string;
  columns: Record<string, unknown>;
}

export async function describeStore(stores: DataStores, name: string): Promise<StoreDescription> {
  try {
    const { runCount, table, warnings } = await stores.get(name);
    const columns = table.columns.map((column) => ({ name: column.name, unit: column.unit }));
    return { name, status: "ready", run_count: runCount, columns, ...splitWarnings(warnings) };
  } catch (error) {
    return { name, status: "error", error: faultOf(error).message };
  }
}

/** Null also for a column that holds arrays of variable length. */
function cellOf(row: TableRow, column: TableColumn): unknown {
  try {
    return row.cell(column) ?? null;
  } catch (error) {
    faultOf(error);
    return null;
  }
}

export async function describeRun(store: DataStore, obsId: number, eventType?: string): Promise<RunDescription> {
  const index = store.rowOf(obsId, eventType);
  const { gtis } = store.indexed[index];
  const [start, stop] = gtis ? spanOf(gtis).map(formatTime) : [];
  const types = store.eventTypes(obsId);
  const { rows, columns } = store.table;
  return {
    obs_id: obsId,
    available: await store.isAvailable(obsId, eventType),
    components: store.components(obsId, eventType),
    event_types: types.length ? types : undefined,
    start,
    stop,
    columns: Object.fromEntries(columns.map((column) => [column.name, cellOf(rows[index], column)])),
  };
}
