import { availableParallelism } from "node:os";
import type { Logger } from "pino";
import { DataStores } from "../data-stores/registry.js";
import type { GridStore } from "../store/store.js";
import { Catalog } from "../catalog/catalog.js";
import { Engine, type EngineOptions } from "../compute/engine.js";
import { Loader } from "../catalog/loader.js";
import { Publisher } from "../catalog/publisher.js";
import { ResidentGrids } from "../catalog/resident-grids.js";
import { Budget } from "./budget.js";
import { EblTables } from "./ebl-tables.js";

export const MEBIBYTE = 1024 * 1024;

export const ENGINE_DEFAULTS: EngineOptions = {
  workers: Math.min(availableParallelism(), 4),
  queueLimit: 256,
  cacheBytes: 256 * MEBIBYTE,
};

export const CATALOG_DEFAULTS = { gridBytes: 1024 * MEBIBYTE, pollMs: 2000 };

export const TRAFFIC_DEFAULTS = { inFlightBytes: 256 * MEBIBYTE, silenceMs: 60_000 };

export interface ServiceOptions extends EngineOptions {
  /** The budget for bodies and answers in flight. */
  inFlightBytes: number;
  /** A client that neither sends its body nor reads its answer for this long is cut off. */
  silenceMs: number;
  /** The budget for loaded grids. */
  gridBytes: number;
  /** The pause between two scans of the store; 0 never scans unasked. */
  pollMs: number;
  /** `name=folder` for each GADF data store. */
  dataStores: string[];
  /** `name=file` for each EBL table. */
  ebl: string[];
}

/** All that the routes work with. */
export interface Service {
  catalog: Catalog;
  publisher: Publisher;
  dataStores: DataStores;
  ebl: EblTables;
  engine: Engine;
  inFlight: Budget;
  silenceMs: number;
  log: Logger;
  /** Start a thread for loading, ahead of the first grid. */
  warm(): void;
  close(): Promise<void>;
}

export function createService(store: GridStore, log: Logger, options: Partial<ServiceOptions> = {}): Service {
  const { gridBytes, pollMs, inFlightBytes, silenceMs, ...rest } = {
    ...ENGINE_DEFAULTS,
    ...CATALOG_DEFAULTS,
    ...TRAFFIC_DEFAULTS,
    ...options,
  };
  const ebl = new EblTables(options.ebl);
  const engine = new Engine(rest);
  const dataStores = new DataStores(options.dataStores);
  const loader = new Loader(dataStores, rest.workers > 0);
  // The main thread, the workers and the spare one.
  const threads = rest.workers ? rest.workers + 2 : 1;
  const resident = new ResidentGrids(gridBytes, () => engine.pool.releaseGrids(), threads);
  const catalog = new Catalog(store, loader, resident, log, pollMs);
  const close = async (): Promise<void> => {
    catalog.close();
    await Promise.all([engine.pool.close(), loader.close()]);
  };
  return {
    catalog,
    publisher: new Publisher(store, loader),
    dataStores,
    ebl,
    engine,
    inFlight: new Budget(inFlightBytes),
    silenceMs,
    log,
    warm: () => loader.warm(),
    close,
  };
}
