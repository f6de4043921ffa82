// The files that a data store's HDU index points to.
import { readFile, stat } from "node:fs/promises";
import { relative, resolve, sep } from "node:path";
import { IrfError } from "../base/errors.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import { MAX_FITS_BYTES, readFits, type Hdu } from "../fits/read.js";
import { plainName } from "../irf/gadf/classify.js";
import { distinctTypes, eventTypeIn, lacksEventType } from "../runs/event-types.js";
import type { HduEntry } from "../runs/hdu-index.js";
import { containedFile, fileError } from "../store/folder-files.js";

export interface Root {
  /** As it was configured, made absolute. */
  given: string;
  real: string;
}

/** `what` names the file in a refusal; its path on the server is never told. */
export async function readBounded(path: string, what: string): Promise<Uint8Array> {
  try {
    if ((await stat(path)).size <= MAX_FITS_BYTES) return await readFile(path);
  } catch (error) {
    throw fileError(error, what);
  }
  throw new IrfError("too-large", `${what} has more than ${MAX_FITS_BYTES} bytes`);
}

/** Of several HDUs with the entry's name, that of its event type. */
function chooseHdu(named: readonly Hdu[], { eventType, name }: HduEntry, what: string, warnings: Warning[]): Hdu {
  const types = distinctTypes(named.map(({ header }) => eventTypeIn(header)));
  const typed = eventType !== undefined && types.length > 1;
  const fitting = typed ? named.filter(({ header }) => eventTypeIn(header) === eventType) : named;
  if (!fitting.length) throw lacksEventType(`${name} in ${what}`, eventType ?? "", types);
  const choice =
    !typed && types.length > 1
      ? warning("ambiguous-table", `, of the event types ${listed(types)} (event_type chooses)`)
      : "";
  if (fitting.length > 1)
    warnings.push(warning("ambiguous-table", `${what} has ${fitting.length} HDUs "${name}"${choice}; took the first`));
  return fitting[0];
}

export class RunFiles {
  private readonly bases: string[];

  /** The first root holds the indexes. An index that has been moved keeps its old BASE_DIR, so its folder is tried next. */
  constructor(
    private readonly roots: readonly Root[],
    baseDir: string,
  ) {
    this.bases = [...new Set([resolve(roots[0].real, baseDir.replaceAll("\\", "/")), roots[0].real])];
  }

  /** The real path of an entry's file. Undefined if it is absent, or if its name or a link leads out of the roots. */
  async locate({ folder, file }: HduEntry): Promise<string | undefined> {
    for (const base of this.bases) {
      const path = resolve(base, folder.replaceAll("\\", "/"), file.replaceAll("\\", "/"));
      // A path outside the roots is not even looked at.
      const named = this.roots.some((root) =>
        [root.given, root.real].some((top) => relative(top, path).split(sep)[0] !== ".."),
      );
      for (const { real } of named ? this.roots : []) {
        const found = await containedFile(real, relative(real, path));
        if (found) return found;
      }
    }
    return undefined;
  }

  /** The HDU of each entry. A file is read once, and not at all if `files` has it by its path. */
  async read(entries: readonly HduEntry[], warnings: Warning[], files = new Map<string, Hdu[]>()): Promise<Hdu[]> {
    const hdus: Hdu[] = [];
    for (const entry of entries) {
      const what = `the file ${entry.file.split(/[/\\]/).at(-1)}`;
      const path = await this.locate(entry);
      if (!path) throw new IrfError("not-found", `${what} is absent, or lies outside the data store's folders`);
      const all =
        files.get(path) ??
        (await readFits(await readBounded(path, what)).catch((error: unknown) => {
          throw error instanceof IrfError ? new IrfError(error.code, `${what}: ${error.message}`) : error;
        }));
      files.set(path, all);
      const named = all.slice(1).filter(({ name }) => plainName(name) === plainName(entry.name));
      const hdu = named.length > 1 ? chooseHdu(named, entry, what, warnings) : named.at(0);
      if (!hdu)
        throw new IrfError(
          "invalid-file",
          `${what} has no HDU "${entry.name}", which the index names for ${entry.type}`,
        );
      hdus.push(hdu);
    }
    return hdus;
  }
}
