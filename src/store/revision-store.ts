// Hand-made folders and uploaded revisions as one set of grids, over any backend.
import { randomBytes } from "node:crypto";
import { IrfError, messageOf } from "../base/errors.js";
import { isManifestName } from "../grid/manifest.js";
import { isFitsName, sha256, type GridFiles } from "../grid/template-file.js";
import type { Backend } from "./backend.js";
import {
  appendState,
  hasStateAfter,
  isFolderName,
  LONGEST_WRITE_MS,
  newestState,
  newestStates,
  NO_STATE,
  readState,
  requireExclusiveCreate,
  REVISIONS,
  type NumberedState,
  type RevisionRecord,
} from "./layout.js";
import type { Change, CheckedGrid, GridSource, GridStore, RemoteStore, StoredGrid, UploadedSource } from "./store.js";

const EMPTY_DIGEST = sha256("[]");

export function isOutage(error: unknown): error is IrfError {
  return error instanceof IrfError && error.code === "unavailable";
}

/** A hash of a folder's manifest and FITS files. Unlike its stamp, it survives copying the store. */
async function digestFolder(folder: GridSource): Promise<string> {
  const fault = (error: unknown): string => {
    if (isOutage(error)) throw error;
    return messageOf(error);
  };
  const files = await folder.open().catch(fault);
  if (typeof files === "string") return EMPTY_DIGEST;
  const hashes: string[][] = [];
  for (const name of files.names.filter((each) => isManifestName(each) || isFitsName(each)).sort())
    hashes.push([name, await files.read(name).then(sha256, fault)]);
  return sha256(JSON.stringify(hashes));
}

/** Whether a stored revision still has the bytes of this upload. */
async function holds(source: GridSource, { files }: CheckedGrid): Promise<boolean> {
  const stored = await source.open();
  if (stored.names.length !== files.names.length) return false;
  for (const name of files.names)
    if (!stored.names.includes(name) || Buffer.compare(await stored.read(name), await files.read(name))) return false;
  return true;
}

export class RevisionStore implements GridStore {
  readonly remote?: RemoteStore;
  private readonly states = new Map<string, NumberedState>();
  private readonly digests = new Map<string, { stamp: string; digest: string }>();
  private createsExclusively = false;

  constructor(readonly backend: Backend) {
    if (backend.answers !== undefined)
      this.remote = {
        hasChanged: (id, known) => hasStateAfter(backend, id, known?.state ?? 0),
        answers: () => backend.answers ?? 0,
      };
  }

  async list(): Promise<string[]> {
    return [...(await this.scan())].flatMap(([id, { current }]) => (current ? [id] : []));
  }

  async open(id: string): Promise<GridFiles> {
    const current = (await this.scan(id)).get(id)?.current;
    if (!current) throw new IrfError("not-found", `there is no grid "${id}"`);
    return current.open();
  }

  async scan(only?: string): Promise<Map<string, StoredGrid>> {
    const [folders, numbers] = await Promise.all([this.backend.handMadeGrids(only), newestStates(this.backend, only)]);
    if (only === undefined) for (const id of this.states.keys()) if (!numbers.has(id)) this.states.delete(id);
    const grids = new Map<string, StoredGrid>();
    for (const id of [...new Set([...folders.keys(), ...numbers.keys()])].sort()) {
      try {
        const state = await this.state(id, numbers.get(id));
        grids.set(id, { ...(await this.resolve(id, state, folders.get(id))), state: state.number });
      } catch (error) {
        if (!(error instanceof IrfError && error.code === "invalid-grid")) throw error;
        grids.set(id, { current: { stamp: error.message, open: () => Promise.reject(error) }, revisions: [] });
      }
    }
    return grids;
  }

  /** State files never change, so each is read once. */
  private async state(id: string, number: number | undefined): Promise<NumberedState> {
    if (!number) return NO_STATE;
    const known = this.states.get(id);
    const state = known?.number === number ? known : await readState(this.backend, id, number);
    this.states.set(id, state);
    return state;
  }

  private async digest(id: string, folder: GridSource): Promise<string> {
    const known = this.digests.get(id);
    const digest = known?.stamp === folder.stamp ? known.digest : await digestFolder(folder);
    this.digests.set(id, { stamp: folder.stamp, digest });
    return digest;
  }

  /** The later change wins: a hand-made folder is served unless it is as the last upload or deletion found it. */
  private async resolve(id: string, state: NumberedState, folder: GridSource | undefined): Promise<StoredGrid> {
    const revisions = state.revisions.map((record) => this.source(id, record));
    const digest = folder && state.number ? await this.digest(id, folder) : undefined;
    if (folder && (!digest || ![state.hides, EMPTY_DIGEST].includes(digest))) return { current: folder, revisions };
    const current = revisions.find(({ revision }) => revision === state.current);
    return { current, revisions, hidesFolder: digest !== undefined && digest !== EMPTY_DIGEST };
  }

  private source(id: string, { revision, folder, stored }: RevisionRecord): UploadedSource {
    const base = `${REVISIONS}/${id}/${folder}`;
    const open = async (): Promise<GridFiles> => ({
      names: (await this.backend.list(base)).map(({ name }) => name),
      read: (name) => this.backend.read(`${base}/${name}`),
    });
    return { stamp: folder, revision, stored, open };
  }

  /** The files are written where no reader looks; the one new state file then swaps them in. */
  async change(id: string, change: Change): Promise<void> {
    if (!isFolderName(id)) throw new IrfError("not-found", `there is no grid "${id}"`);
    const started = Date.now();
    const written = new Map<string, RevisionRecord>();
    let inUse: RevisionRecord[] = [];
    try {
      for (;;) {
        const folder = (await this.backend.handMadeGrids(id)).get(id);
        const state = await newestState(this.backend, id);
        const { current } = await this.resolve(id, state, folder);
        const replaced = folder && current === folder ? await change.checkFolder(await folder.open()) : undefined;
        const before = { exists: current !== undefined, revision: current?.revision ?? replaced?.revision };
        change.require(before);
        if (change.upload && current?.revision === change.upload.revision && (await holds(current, change.upload)))
          return;
        if (!this.createsExclusively) await requireExclusiveCreate(this.backend);
        this.createsExclusively = true;

        // A revision that comes again gets the fresh copy, which repairs a damaged one.
        const records = new Map(state.revisions.map((record) => [record.revision, record]));
        for (const grid of [replaced, change.upload]) {
          if (!grid) continue;
          const record = written.get(grid.revision) ?? (await this.writeRevision(id, grid, written));
          records.delete(grid.revision);
          records.set(grid.revision, record);
        }
        const next = {
          current: change.upload?.revision ?? null,
          revisions: [...records.values()],
          hides: folder && (await this.digest(id, folder)),
        };
        if (Date.now() - started > LONGEST_WRITE_MS)
          throw new IrfError("unavailable", "the store took more than an hour over this change; try again");
        // After a failure it is unknown whether the state was written, so its files must stay.
        inUse = next.revisions;
        const appended = await appendState(this.backend, id, state.number, next).catch((error) => {
          if (!isOutage(error)) inUse = [];
          throw error;
        });
        if (appended) return;
        inUse = [];
      }
    } finally {
      // What cannot be removed now is left to `prune`.
      for (const record of written.values())
        if (!inUse.includes(record))
          await this.backend.remove(`${REVISIONS}/${id}/${record.folder}`).catch(() => undefined);
    }
  }

  private async writeRevision(
    id: string,
    { revision, files }: CheckedGrid,
    written: Map<string, RevisionRecord>,
  ): Promise<RevisionRecord> {
    const folder = `${revision}-${randomBytes(4).toString("hex")}`;
    const record = { revision, folder, stored: new Date().toISOString() };
    written.set(revision, record);
    for (const name of files.names)
      await this.backend.write(`${REVISIONS}/${id}/${folder}/${name}`, await files.read(name));
    return record;
  }
}
