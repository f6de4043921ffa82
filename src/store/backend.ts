import { isManifestName } from "../grid/manifest.js";
import { isFitsName } from "../grid/template-file.js";
import type { GridSource } from "./store.js";

export interface StoredObject {
  /** Relative to the listed folder. */
  name: string;
  /** Milliseconds since 1970. */
  modified: number;
}

/** Bytes by key, on a disk or in a bucket. Keys have "/" between folders. */
export interface Backend {
  /** Only behind a network: a count that rises whenever the server sends something. */
  readonly answers?: number;
  /** The hand-made grids, by ID; with `only`, just that one. */
  handMadeGrids(only?: string): Promise<Map<string, GridSource>>;
  /** Everything under a folder, at any depth. */
  list(folder: string): Promise<StoredObject[]>;
  read(key: string): Promise<Uint8Array>;
  /** Durable once it resolves. A crash may leave part of the object. */
  write(key: string, bytes: Uint8Array): Promise<void>;
  /** Write all or nothing, unless the key exists. Of several callers at once, exactly one gets true. */
  create(key: string, bytes: Uint8Array): Promise<boolean>;
  /** An object, or a folder with all that is in it. */
  remove(key: string): Promise<void>;
}

/** Each folder is a grid. So is the root, under its own name, if a manifest or FITS files lie directly in it. */
export function gridFolders(
  rootName: string,
  files: readonly string[],
  folders: readonly string[],
): Map<string, { folder: string; withSubfolders: boolean }> {
  if (files.some(isManifestName)) return new Map([[rootName, { folder: "", withSubfolders: true }]]);
  const grids = new Map(files.some(isFitsName) ? [[rootName, { folder: "", withSubfolders: false }]] : []);
  for (const folder of folders)
    if (!folder.startsWith(".") && folder !== "lost+found") grids.set(folder, { folder, withSubfolders: true });
  return grids;
}
