import { realpath, stat } from "node:fs/promises";
import { delimiter, resolve } from "node:path";
import { IrfError } from "../base/errors.js";
import { decodeText, listed } from "../base/text.js";
import type { Warning } from "../base/warnings.js";
import type { Hdu } from "../fits/read.js";
import { manifestName } from "../grid/load.js";
import { parseManifest, runTemplates, STORE_NAME, type Manifest } from "../grid/manifest.js";
import type { GridFiles } from "../grid/template-file.js";
import { positionCards } from "../irf/gadf/position.js";
import { geomagneticAngle } from "../sky/horizon.js";
import { readTable, type WholeTable } from "../tables/read.js";
import { DataStore } from "./data-store.js";
import { containedFile, fileError } from "../store/folder-files.js";
import { ownFile } from "./own-file.js";
import { readBounded, type Root } from "./run-files.js";
import type { Target } from "../sky/horizon.js";

interface StoredRun {
  store: string;
  obsId: number;
  eventType?: string;
}

interface RunTemplate {
  bytes: Uint8Array;
  /** What else bears on them. It is kept out of the bytes, which make the grid's revision. */
  beside: { hdus: Hdu[]; warnings: Warning[]; target?: Target };
}

const INDEXES = ["obs-index", "hdu-index"];

function parseSpec(spec: string): [name: string, folders: string[]] {
  const [, name = "", folders = ""] = /^([^=]*)=(.*)$/s.exec(spec.trim()) ?? [];
  const all = folders.split(delimiter).filter(Boolean);
  if (STORE_NAME.test(name) && all.length) return [name, all];
  throw new IrfError(
    "invalid-parameter",
    `the data store "${spec}" must be given as name=folder, with a name of letters, digits, _, - and .`,
  );
}

async function findIndex(root: string, stem: string): Promise<string> {
  const path = (await containedFile(root, `${stem}.fits.gz`)) ?? (await containedFile(root, `${stem}.fits`));
  if (!path) throw new IrfError("invalid-file", `its folder has no ${stem}.fits.gz or ${stem}.fits`);
  return path;
}

async function readIndex(path: string, stem: string): Promise<WholeTable> {
  try {
    return await readTable(await readBounded(path, "the file"), { expect: ["OBS_ID"] });
  } catch (error) {
    throw error instanceof IrfError ? new IrfError(error.code, `${stem}: ${error.message}`) : error;
  }
}

/** The GADF data stores that the operator has registered. Each is read at first use, and again when an index changes. */
export class DataStores {
  private readonly folders = new Map<string, string[]>();
  private readonly loaded = new Map<string, { stamp: string; store: Promise<DataStore> }>();

  /** `specs` are `name=folder`. More folders, joined as in PATH, are further roots that the HDU index may point into. */
  constructor(readonly specs: readonly string[] = []) {
    for (const [name, folders] of specs.map(parseSpec)) {
      if (this.folders.has(name)) throw new IrfError("invalid-parameter", `two data stores are named "${name}"`);
      this.folders.set(name, folders);
    }
  }

  get names(): string[] {
    return [...this.folders.keys()];
  }

  async get(name: string): Promise<DataStore> {
    const folders = this.folders.get(name);
    if (!folders)
      throw new IrfError(
        "not-found",
        `there is no data store "${name.slice(0, 80)}"; ${this.folders.size ? `the data stores are ${listed(this.names, 20)}` : "--data-store name=DIR registers one"}`,
      );
    try {
      const roots: Root[] = await Promise.all(
        folders.map(async (folder) => ({ given: resolve(folder), real: await realpath(folder) })),
      );
      const paths = await Promise.all(INDEXES.map((stem) => findIndex(roots[0].real, stem)));
      const stats = await Promise.all(paths.map((path) => stat(path)));
      const stamp = JSON.stringify([roots, stats.map(({ ino, size, ctimeMs }) => [ino, size, ctimeMs])]);
      let entry = this.loaded.get(name);
      if (entry?.stamp !== stamp) {
        const tables = Promise.all(paths.map((path, k) => readIndex(path, INDEXES[k])));
        entry = { stamp, store: tables.then(([runs, hdus]) => DataStore.open(name, roots, runs, hdus)) };
        this.loaded.set(name, entry);
      }
      return await entry.store;
    } catch (error) {
      this.loaded.delete(name);
      if (!(error instanceof IrfError) && !(error as NodeJS.ErrnoException).syscall) throw error;
      throw new IrfError(
        "invalid-file",
        `the data store "${name}" cannot be read: ${fileError(error, "a folder of it").message}`,
      );
    }
  }

  /** A run's own IRFs, with the conditions that its store states for it in the primary header. */
  private async templateOf(manifest: Manifest, { store: name, obsId, eventType }: StoredRun): Promise<RunTemplate> {
    const store = await this.get(name);
    const { stated, target, fault } = await store.observation(obsId, manifest.axes, eventType);
    if (fault) throw new IrfError(fault.code, fault.message);
    const { zenith, azimuth } = stated;
    const derived =
      manifest.geomagnetic && "zenith" in stated && "azimuth" in stated
        ? { b_delta: geomagneticAngle({ zenith, azimuth }, manifest.geomagnetic) }
        : undefined;
    const own = await store.ownIrfs(obsId, eventType);
    const { bytes } = ownFile(obsId, own, positionCards({ ...derived, ...stated }));
    return { bytes, beside: { hdus: own.events ? [own.events] : [], warnings: own.warnings, target } };
  }

  /** A grid's files, together with the runs that its manifest takes templates from. With none, `files` itself. */
  async attach(files: GridFiles): Promise<GridFiles> {
    const name = manifestName(files);
    if (name === undefined || !this.folders.size) return files;
    const bytes = await files.read(name);
    // Parsing a long manifest would hold the event loop.
    if (!/store/i.test(decodeText(bytes))) return files;
    const manifest = parseManifest(bytes, name);
    const known = runTemplates(manifest).filter(({ store }) => this.folders.has(store));
    if (!known.length) return files;
    const runs = new Map(known.map((run) => [run.file, run]));
    const besides = new Map<string, RunTemplate["beside"]>();
    const attached = {
      ...files,
      names: [...new Set([...files.names, ...runs.keys()])],
      links: files.links,
      read: async (file: string) => {
        const run = runs.get(file);
        if (!run) return files.read(file);
        const { bytes, beside } = await this.templateOf(manifest, run);
        besides.set(file, beside);
        return bytes;
      },
      beside: (file: string) => besides.get(file),
    };
    return attached;
  }
}
