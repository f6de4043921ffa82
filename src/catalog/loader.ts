import { createHash } from "node:crypto";
import { IrfError } from "../base/errors.js";
import { pace } from "../base/turns.js";
import type { Grid } from "../grid/grid.js";
import { loadGrid } from "../grid/load.js";
import type { GridFiles } from "../grid/template-file.js";
import type { DataStores } from "../data-stores/registry.js";
import type { CheckedGrid, GridSource } from "../store/store.js";
import { LoadThreads } from "./load-threads.js";

/** A grid being loaded takes memory outside the budget. Two, so that a slow one does not hold up all others. */
const AT_ONCE = 2;

const HASHED_AT_ONCE = 1024 * 1024;

async function hashOf(bytes: Uint8Array): Promise<string> {
  const hash = createHash("sha256");
  for (let at = 0; at < bytes.length; at += HASHED_AT_ONCE, await pace())
    hash.update(bytes.subarray(at, at + HASHED_AT_ONCE));
  return hash.digest("hex");
}

/** Turns files into grids, a few at a time. */
export class Loader {
  private running = 0;
  private readonly waiting: (() => void)[] = [];
  private readonly threads?: LoadThreads;

  constructor(
    private readonly dataStores: DataStores,
    threaded: boolean,
  ) {
    if (threaded) this.threads = new LoadThreads(AT_ONCE);
  }

  warm(): void {
    this.threads?.warm();
  }

  async close(): Promise<void> {
    await this.threads?.close();
  }

  private build(id: string, files: GridFiles): Promise<Grid> {
    return this.threads ? this.threads.load(id, files) : loadGrid(id, files);
  }

  private async inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.running < AT_ONCE) this.running++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }

  load(id: string, source: GridSource): Promise<Grid> {
    return this.inTurn(async () => {
      const own = await source.open();
      const files = await this.dataStores.attach(own);
      const grid = await this.build(id, files);
      // Templates from a data store are not part of the upload, and may well change.
      if (files === own && grid.revision !== (source.revision ?? grid.revision))
        throw new IrfError(
          "invalid-grid",
          `the stored files of revision ${source.revision} are damaged; upload it again`,
        );
      return grid;
    });
  }

  /** Load files that are to be stored. The result has only those that the grid needs, as they were when it was checked. */
  check(id: string, files: GridFiles): Promise<CheckedGrid & { grid: Grid }> {
    const hashes = new Map<string, string>();
    const read = async (name: string): Promise<Uint8Array> => {
      const bytes = await files.read(name);
      const hash = await hashOf(bytes);
      if (hash !== (hashes.get(name) ?? hash))
        throw new IrfError("unavailable", `${name} is being edited; try again when that is done`);
      hashes.set(name, hash);
      return bytes;
    };
    return this.inTurn(async () => {
      const grid = await this.build(id, await this.dataStores.attach({ names: files.names, links: files.links, read }));
      return { grid, revision: grid.revision, files: { names: [...hashes.keys()], read } };
    });
  }
}
