import { IrfError } from "../base/errors.js";
import { summarizeGrid, type GridSummary } from "../grid/describe.js";
import type { GridFiles } from "../grid/template-file.js";
import { isFolderName } from "../store/layout.js";
import { isOutage } from "../store/revision-store.js";
import type { Before, CheckedGrid, GridStore } from "../store/store.js";
import type { Loader } from "./loader.js";

/** Revisions that the grid must have, or must not have; `*` stands for any grid at all. */
export interface Conditions {
  ifMatch?: readonly string[];
  ifNoneMatch?: readonly string[];
}

const NEW_ID = /^[A-Za-z0-9][\w.+-]{0,99}$/;

function badId(id: string): IrfError {
  return new IrfError(
    "invalid-parameter",
    `a new grid's ID is a letter or digit, then at most 99 letters, digits, _, -, + or ., not ${JSON.stringify(id.slice(0, 120))}`,
  );
}

function requireConditions(id: string, { exists, revision }: Before, { ifMatch, ifNoneMatch }: Conditions): void {
  const matches = (tags: readonly string[]): boolean => exists && tags.some((tag) => tag === "*" || tag === revision);
  if ((!ifMatch || matches(ifMatch)) && !(ifNoneMatch && matches(ifNoneMatch))) return;
  const found = exists ? (revision ? `is at revision ${revision}` : "exists, but cannot be loaded") : "does not exist";
  throw new IrfError("precondition-failed", `the grid "${id}" ${found}; nothing was changed`, { revision });
}

/** Checks grids whole, and has the store swap them in. */
export class Publisher {
  constructor(
    private readonly store: GridStore,
    private readonly loader: Loader,
  ) {}

  /** Refuses at once what could only be refused later, after a long upload. */
  requireWritable(id: string): void {
    if (!this.store.change) throw new IrfError("forbidden", "the demo grids are read-only; start with --grids");
    if (!isFolderName(id)) throw badId(id);
  }

  private async change(id: string, upload: CheckedGrid | undefined, require: (before: Before) => void): Promise<void> {
    const checkFolder = (files: GridFiles): Promise<CheckedGrid | undefined> =>
      this.loader.check(id, files).catch((error) => (isOutage(error) ? Promise.reject(error) : undefined));
    await this.store.change?.(id, { upload, checkFolder, require });
  }

  async put(id: string, files: GridFiles, conditions: Conditions): Promise<{ created: boolean; grid: GridSummary }> {
    this.requireWritable(id);
    const { grid, ...upload } = await this.loader.check(id, files);
    let created = false;
    await this.change(id, upload, (before) => {
      created = !before.exists;
      if (created && !NEW_ID.test(id)) throw badId(id);
      requireConditions(id, before, conditions);
    });
    return { created, grid: summarizeGrid(grid) };
  }

  async delete(id: string, conditions: Conditions): Promise<void> {
    this.requireWritable(id);
    await this.change(id, undefined, (before) => {
      if (!before.exists) throw new IrfError("not-found", `there is no grid "${id}"`);
      requireConditions(id, before, conditions);
    });
  }
}
