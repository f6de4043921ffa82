import type { Logger } from "pino";
import { IrfError } from "../base/errors.js";
import type { Grid } from "../grid/grid.js";
import { isOutage } from "../store/revision-store.js";
import { scanStore, type GridSource, type GridStore } from "../store/store.js";
import { sourcesOf } from "./entry.js";
import type { Loader } from "./loader.js";
import { STORE_AWAY } from "./store-watch.js";

export const keyOf = (id: string, source: GridSource): string => `${id}/${source.stamp}`;

/** Reads one version of a grid from a store that may change meanwhile. */
export class SourceReader {
  readonly counts = { loads: 0, failures: 0 };
  private readonly loading = new Map<string, Promise<Grid | undefined>>();

  constructor(
    private readonly store: GridStore,
    private readonly loader: Loader,
    private readonly log: Logger,
  ) {}

  /**
   * All who ask meanwhile share one load. Undefined if the files changed or went while they were read: what was read may
   * then mix two versions.
   */
  read(id: string, source: GridSource): Promise<Grid | undefined> {
    const key = keyOf(id, source);
    const reading = this.loading.get(key) ?? this.load(id, source).finally(() => this.loading.delete(key));
    this.loading.set(key, reading);
    return reading;
  }

  async isStored(id: string, source: GridSource): Promise<boolean> {
    const grids = await scanStore(this.store, id).catch(() => Promise.reject(new IrfError("unavailable", STORE_AWAY)));
    const stored = grids.get(id);
    return stored !== undefined && sourcesOf(stored).some(({ stamp }) => stamp === source.stamp);
  }

  private async load(id: string, source: GridSource): Promise<Grid | undefined> {
    try {
      const grid = await this.loader.load(id, source);
      if (source.revision === undefined && !(await this.isStored(id, source))) return undefined;
      this.counts.loads++;
      this.log.info({ grid: id, revision: grid.revision, nodes: grid.nodes.length }, "grid loaded");
      return grid;
    } catch (error) {
      if (!isOutage(error) && !(await this.isStored(id, source))) return undefined;
      this.counts.failures++;
      const known = error instanceof IrfError;
      this.log.error({ grid: id, ...(known ? { cause: error.message } : { err: error }) }, "grid not loaded");
      if (isOutage(error)) throw error;
      throw new IrfError("invalid-grid", known ? error.message : "an internal error; see the service's log");
    }
  }
}
