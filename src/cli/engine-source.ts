// What `irfserve.open` was given, as the files of a grid.
import { realpath, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { IrfError, rethrowWithin } from "../base/errors.js";
import { filesInMemory } from "../grid/load.js";
import { isManifestName } from "../grid/manifest.js";
import { isFitsName, type GridFiles } from "../grid/template-file.js";
import { fileError, openFolder } from "../store/folder-files.js";

/** A grid's folder, the paths of its files, or their contents in base64 by name. */
export type Source = string | string[] | { files: Record<string, string> };

/** Unlike a file that is found in a folder, one that the user names may be a link to anywhere. */
async function readerOf(path: string): Promise<() => Promise<Uint8Array>> {
  const real = await realpath(path).catch((error) => Promise.reject(fileError(error, path)));
  const name = basename(path);
  if (!(await stat(real)).isFile() || !(isFitsName(name) || isManifestName(name)))
    throw new IrfError(
      "invalid-file",
      `${path} is neither a FITS file (.fits, .fit, .fts, or with .gz) nor a grid.yaml`,
    );
  return async () => (await openFolder(dirname(real), 0)).read(basename(real));
}

/** Files go by their own names, as if they lay in one folder. Those that share a name are told apart by their place. */
async function openFiles(paths: string[]): Promise<GridFiles> {
  const own = paths.map((path) => basename(path));
  const names = own.map((name, at) => (own.indexOf(name) === own.lastIndexOf(name) ? name : `${at + 1}/${name}`));
  const readers = await Promise.all(paths.map(readerOf));
  return { names, read: (name) => readers[names.indexOf(name)]() };
}

export function openSource(source: Source): Promise<GridFiles> {
  if (typeof source === "string") return openFolder(source).catch((error) => rethrowWithin(source, error));
  if (Array.isArray(source)) return openFiles(source);
  const contents = Object.entries(source.files).map(([name, text]) => [name, Buffer.from(text, "base64")] as const);
  return Promise.resolve(filesInMemory(Object.fromEntries(contents)));
}
