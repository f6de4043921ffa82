// Where uploads lie in a store, and the state files that say which is current. docs/store.md describes both.
import { randomUUID } from "node:crypto";
import { IrfError } from "../base/errors.js";
import { schemaChecker } from "../base/schema.js";
import type { Backend } from "./backend.js";

const LAYOUT_VERSION = 1;
export const OWN_FOLDER = ".irfserve";
export const STATES = `${OWN_FOLDER}/states`;
export const REVISIONS = `${OWN_FOLDER}/revisions`;

/** A write is given up after this time, so that `prune` can tell what is left over from what is under way. */
export const LONGEST_WRITE_MS = 3600_000;

export interface RevisionRecord {
  revision: string;
  /** Under `REVISIONS/<id>/`. Each write has its own, so that it never meets another write or a prune. */
  folder: string;
  stored: string;
}

export interface GridState {
  /** Null once the grid is deleted. */
  current: string | null;
  revisions: RevisionRecord[];
  /** The digest of the hand-made folder that this state replaced. */
  hides?: string;
}

export interface NumberedState extends GridState {
  /** 0 for a grid that has no state file. */
  number: number;
}

export const NO_STATE: NumberedState = { number: 0, current: null, revisions: [] };

const text = { type: "string" };
const checkState = schemaChecker<GridState>(
  {
    type: "object",
    required: ["current", "revisions"],
    properties: {
      current: { type: ["string", "null"] },
      hides: text,
      revisions: {
        type: "array",
        items: {
          type: "object",
          required: ["revision", "folder", "stored"],
          properties: { revision: text, folder: { ...text, pattern: "^[\\w-]+$" }, stored: text },
        },
      },
    },
  },
  "invalid-grid",
);

export function stateKey(id: string, number: number): string {
  return `${STATES}/${id}/${String(number).padStart(10, "0")}.json`;
}

/** Whether an ID is one folder's name, and so cannot lead elsewhere in the store. */
export function isFolderName(id: string): boolean {
  return /^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u.test(id) && Buffer.byteLength(id) <= 255;
}

/** The number of each grid's newest state file. */
export async function newestStates(backend: Backend, only?: string): Promise<Map<string, number>> {
  const newest = new Map<string, number>();
  if (only !== undefined && !isFolderName(only)) return newest;
  for (const { name } of await backend.list(only === undefined ? STATES : `${STATES}/${only}`)) {
    const [, id, digits] = /^([^/]+)\/(\d{10})\.json$/.exec(only === undefined ? name : `${only}/${name}`) ?? [];
    if (id) newest.set(id, Math.max(Number(digits), newest.get(id) ?? 0));
  }
  return newest;
}

export async function readState(backend: Backend, id: string, number: number): Promise<NumberedState> {
  const key = stateKey(id, number);
  const content = Buffer.from(await backend.read(key)).toString();
  let layout: unknown;
  try {
    const data = JSON.parse(content) as { layout?: unknown };
    layout = data.layout;
    if (layout === LAYOUT_VERSION) {
      const state = checkState(data);
      if (state.current === null || state.revisions.some(({ revision }) => revision === state.current))
        return { ...state, number };
    }
  } catch {
    // Reported below, with the way out.
  }
  throw new IrfError(
    "invalid-grid",
    typeof layout === "number" && layout !== LAYOUT_VERSION
      ? `${key} has layout version ${layout}, and this release reads version ${LAYOUT_VERSION}; upgrade irfserve`
      : `${key} is damaged; remove it to go back to the state before`,
  );
}

/** One read, no listing. `prune` removes no state file that is under two hours old. */
export async function hasStateAfter(backend: Backend, id: string, number: number): Promise<boolean> {
  if (!isFolderName(id)) return false;
  try {
    await backend.read(stateKey(id, number + 1));
    return true;
  } catch (error) {
    if (error instanceof IrfError && error.code === "not-found") return false;
    throw error;
  }
}

export async function newestState(backend: Backend, id: string): Promise<NumberedState> {
  const number = (await newestStates(backend, id)).get(id);
  return number ? readState(backend, id, number) : NO_STATE;
}

/** Make `state` the successor of state `after`. False if another writer was first. */
export async function appendState(backend: Backend, id: string, after: number, state: GridState): Promise<boolean> {
  const { current, revisions, hides } = state;
  const content = { layout: LAYOUT_VERSION, write: randomUUID(), current, revisions, hides };
  const [key, bytes] = [stateKey(id, after + 1), Buffer.from(`${JSON.stringify(content, null, 2)}\n`)];
  // A write whose answer was lost is retried, and then finds itself in its way.
  return (await backend.create(key, bytes)) || bytes.equals(await backend.read(key));
}

const NOTICE = `Uploaded grids, written by irfserve (layout version ${LAYOUT_VERSION}). Do not edit; \`irfserve prune\` frees space.\n`;

/** Some S3 servers ignore the condition of a write, and would lose one of two updates without a word. */
export async function requireExclusiveCreate(backend: Backend): Promise<void> {
  const createNotice = (): Promise<boolean> => backend.create(`${OWN_FOLDER}/README`, Buffer.from(NOTICE));
  if ((await createNotice()) && (await createNotice()))
    throw new IrfError("forbidden", "the store ignores `If-None-Match: *`, so it cannot take uploads safely");
}
