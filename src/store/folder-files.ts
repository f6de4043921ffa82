// One grid's folder on disk.
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { IrfError, messageOf } from "../base/errors.js";
import { MAX_FITS_BYTES } from "../fits/read.js";
import type { GridFiles } from "../grid/template-file.js";

/** How many folders deep a grid's files may lie. */
export const MAX_DEPTH = 8;

/** A failure of the file system as a refusal, without the path that its own message has. */
export function fileError(error: unknown, what: string): IrfError {
  if (error instanceof IrfError) return error;
  const code = (error as NodeJS.ErrnoException).code ?? messageOf(error);
  return code === "ENOENT"
    ? new IrfError("not-found", `${what} does not exist`)
    : new IrfError("invalid-file", `${what} cannot be read (${code})`);
}

/** A failure to write to `what` as a refusal. */
export function writeError(error: unknown, what: string): IrfError {
  if (error instanceof IrfError) return error;
  const code = (error as NodeJS.ErrnoException).code ?? messageOf(error);
  if (["ENOSPC", "EDQUOT", "EFBIG"].includes(code))
    return new IrfError("storage-full", `${what} has no room left (${code})`);
  if (["EROFS", "EACCES", "EPERM"].includes(code)) return new IrfError("forbidden", `${what} is read-only (${code})`);
  return new IrfError("unavailable", `${what} cannot be written to (${code})`);
}

/** The real path of a regular file that lies under `root`, which is a real path itself. Undefined for anything else. */
export async function containedFile(root: string, name: string): Promise<string | undefined> {
  const path = await realpath(join(root, name)).catch(() => undefined);
  return path?.startsWith(root.endsWith(sep) ? root : root + sep) && (await stat(path)).isFile() ? path : undefined;
}

type Listing = { names: string[]; links: string[] };

async function listFiles(root: string, prefix: string, depth: number, found: Listing): Promise<Listing> {
  for (const entry of await readdir(join(root, prefix), { withFileTypes: true })) {
    const name = prefix + entry.name;
    if (entry.name.startsWith(".")) continue;
    if (entry.isDirectory() && depth > 0) await listFiles(root, `${name}/`, depth - 1, found);
    else if (entry.isFile()) found.names.push(name);
    else if (entry.isSymbolicLink()) ((await containedFile(root, name)) ? found.names : found.links).push(name);
  }
  return found;
}

/** The files under a folder, without hidden ones and without links that lead out of it. */
export async function openFolder(folder: string, depth = MAX_DEPTH): Promise<GridFiles> {
  const read = async (root: string, name: string): Promise<Uint8Array> => {
    const path = await containedFile(root, name);
    if (!path) throw new IrfError("invalid-grid", "the file is gone, or is a link that leads out of the grid's folder");
    const { size } = await stat(path);
    if (size > MAX_FITS_BYTES)
      throw new IrfError("too-large", `the file has ${size} bytes; the limit is ${MAX_FITS_BYTES}`);
    return readFile(path);
  };
  try {
    const root = await realpath(folder);
    return {
      ...(await listFiles(root, "", depth, { names: [], links: [] })),
      read: (name) => read(root, name).catch((error) => Promise.reject(fileError(error, "the file"))),
    };
  } catch (error) {
    throw fileError(error, "the folder");
  }
}
