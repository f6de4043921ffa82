import { randomUUID } from "node:crypto";
import { link, mkdir, open, readdir, readFile, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { IrfError, messageOf } from "../base/errors.js";
import { sha256 } from "../grid/template-file.js";
import { gridFolders, type Backend, type StoredObject } from "./backend.js";
import { fileError, openFolder, writeError } from "./folder-files.js";
import type { GridSource } from "./store.js";

const FILES_AT_ONCE = 64;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** For things that another process may remove at any moment. */
function unlessGone(error: unknown): undefined {
  if (codeOf(error) === "ENOENT") return undefined;
  throw error;
}

/** Thousands of calls at once would hold the event loop, and all other work on files. */
async function mapInBatches<T, U>(items: readonly T[], map: (item: T) => Promise<U>): Promise<U[]> {
  const mapped: U[] = [];
  for (let first = 0; first < items.length; first += FILES_AT_ONCE)
    mapped.push(...(await Promise.all(items.slice(first, first + FILES_AT_ONCE).map(map))));
  return mapped;
}

async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and journals its entries by itself.
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  await folder.sync().finally(() => folder.close());
}

async function writeDurably(path: string, bytes: Uint8Array): Promise<void> {
  const firstMade = await mkdir(dirname(path), { recursive: true });
  const file = await open(path, "wx");
  try {
    await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
  const top = dirname(firstMade ?? path);
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    await syncFolder(folder);
    if (folder.length <= top.length) return;
  }
}

async function stampFolder(path: string, depth: number | undefined): Promise<string> {
  const describe = async (name: string): Promise<unknown> => {
    const { size, mtimeMs, ctimeMs } = await stat(join(path, name));
    return [name, size, mtimeMs, ctimeMs];
  };
  try {
    return sha256(JSON.stringify(await mapInBatches((await openFolder(path, depth)).names, describe)));
  } catch (error) {
    // Loading will meet the same fault and report it for this grid alone.
    return messageOf(error);
  }
}

export class FolderBackend implements Backend {
  private readonly root: string;
  /** The file system that the root was on when it last held anything. */
  private device?: number;

  constructor(private readonly given: string) {
    this.root = resolve(given);
  }

  private async rootEntries(): Promise<string[]> {
    const [entries, { dev }] = await Promise.all([readdir(this.root), stat(this.root)]).catch((error) =>
      Promise.reject(fileError(error, `the grid folder ${this.given}`)),
    );
    if (entries.length) this.device = dev;
    else if (dev !== (this.device ?? dev))
      throw new IrfError("unavailable", `the volume of the grid folder ${this.given} is no longer mounted`);
    return entries;
  }

  async handMadeGrids(only?: string): Promise<Map<string, GridSource>> {
    const entries = await this.rootEntries();
    const folders: string[] = [];
    for (const name of entries.filter((entry) => entry === (only ?? entry)))
      if ((await stat(join(this.root, name)).catch(() => undefined))?.isDirectory()) folders.push(name);
    const grids = new Map<string, GridSource>();
    for (const [id, { folder, withSubfolders }] of gridFolders(basename(this.root), entries, folders)) {
      if (id !== (only ?? id)) continue;
      const [path, depth] = [join(this.root, folder), withSubfolders ? undefined : 0];
      grids.set(id, { stamp: await stampFolder(path, depth), open: () => openFolder(path, depth) });
    }
    return grids;
  }

  async list(folder: string): Promise<StoredObject[]> {
    const walk = async (prefix: string): Promise<StoredObject[]> => {
      const path = join(this.root, folder, prefix);
      const entries = (await readdir(path, { withFileTypes: true }).catch(unlessGone)) ?? [];
      const found = await mapInBatches(entries, async (entry) => {
        if (entry.isDirectory()) return walk(`${prefix}${entry.name}/`);
        const stats = entry.isFile() ? await stat(join(path, entry.name)).catch(unlessGone) : undefined;
        return stats ? [{ name: prefix + entry.name, modified: stats.mtimeMs }] : [];
      });
      return found.flat();
    };
    return walk("").catch((error) => Promise.reject(fileError(error, folder)));
  }

  read(key: string): Promise<Uint8Array> {
    return readFile(join(this.root, key)).catch((error) => Promise.reject(fileError(error, "the stored file")));
  }

  write(key: string, bytes: Uint8Array): Promise<void> {
    return writeDurably(join(this.root, key), bytes).catch((error) => Promise.reject(writeError(error, "the store")));
  }

  /** Unlike a rename, a hard link never replaces its target. */
  async create(key: string, bytes: Uint8Array): Promise<boolean> {
    const path = join(this.root, key);
    const draft = `${path}.${randomUUID()}.draft`;
    try {
      await writeDurably(draft, bytes);
      await link(draft, path);
      await syncFolder(dirname(path));
      return true;
    } catch (error) {
      if (codeOf(error) === "EEXIST") return false;
      throw writeError(error, "the store");
    } finally {
      await rm(draft, { force: true }).catch(() => undefined);
    }
  }

  remove(key: string): Promise<void> {
    return rm(join(this.root, key), { recursive: true, force: true }).catch((error) =>
      Promise.reject(writeError(error, "the store")),
    );
  }
}
