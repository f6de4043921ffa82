// The operator's EBL tables, by name.
import { readFile } from "node:fs/promises";
import { IrfError, rethrowWithin } from "../base/errors.js";
import { listed } from "../base/text.js";
import { readEblTable, type EblTable } from "../lists/ebl.js";
import { fileError } from "../store/folder-files.js";

export class EblTables {
  private readonly files = new Map<string, string>();
  private readonly tables = new Map<string, EblTable>();

  /** Each is `name=file`. */
  constructor(entries: readonly string[] = []) {
    for (const entry of entries) {
      const [, name, file] = /^([\w.-]+)=(.+)$/s.exec(entry) ?? [];
      if (!file || this.files.has(name))
        throw new IrfError("invalid-parameter", `--ebl takes NAME=FILE, each with a name of its own, not ${entry}`);
      this.files.set(name, file);
    }
  }

  /** Refuses a file that cannot be read, so that a mistake shows at the start. */
  async load(): Promise<void> {
    for (const [name, file] of this.files) {
      const bytes = await readFile(file).catch((error) => Promise.reject(fileError(error, file)));
      this.tables.set(name, await readEblTable(bytes).catch((error: unknown) => rethrowWithin(`--ebl ${name}`, error)));
    }
  }

  get(name: string): EblTable {
    const table = this.tables.get(name);
    if (table) return table;
    const known = this.files.size ? `it has ${listed([...this.files.keys()])}` : "name one with --ebl NAME=FILE";
    throw new IrfError("invalid-parameter", `ebl: the service has no EBL table "${name}"; ${known}`);
  }
}
