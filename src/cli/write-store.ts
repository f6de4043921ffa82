// A data store, which comes as a tar archive, as a folder.
import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Readable } from "node:stream";
import { IrfError } from "../base/errors.js";
import { writeError } from "../store/folder-files.js";
import { tarEntries } from "../store/upload/tar.js";
import { writePacked } from "./output.js";

/** Into a new or empty folder, which has its files only once all are there; or, by its name, as the archive. */
export async function writeStore(out: string | undefined, ask: () => Promise<Readable>): Promise<void> {
  if (out === undefined)
    throw new IrfError("invalid-parameter", "a data store needs --out, a new folder or a .tar file");
  if (/^-$|\.(tar|tar\.gz|tgz)$/i.test(out)) return writePacked(out, await ask());
  const taken = await readdir(out).then(
    (names) => names.length > 0,
    ({ code }: NodeJS.ErrnoException) => code === "ENOTDIR",
  );
  if (taken)
    throw new IrfError("invalid-parameter", `${out} exists and is no empty folder; a data store is never written over`);
  const [archive, folder] = [await ask(), resolve(out)];
  let scratch: string | undefined;
  try {
    await mkdir(dirname(folder), { recursive: true });
    scratch = await mkdtemp(`${folder}.part-`);
    // mkdtemp's own folder is private to the user.
    const draft = join(scratch, basename(folder));
    for await (const entry of tarEntries(archive)) {
      if (entry.kind !== "file") continue;
      await mkdir(dirname(join(draft, entry.name)), { recursive: true });
      await writeFile(join(draft, entry.name), entry.content);
    }
    await rename(draft, folder);
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? writeError(error, out) : error;
  } finally {
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}
