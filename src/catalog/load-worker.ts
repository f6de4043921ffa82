// What runs on a loading thread. The files stay with the main thread, which is asked for them one by one.
import type { MessagePort } from "node:worker_threads";
import { move, transferableSymbol, valueSymbol } from "piscina";
import { IrfError } from "../base/errors.js";
import { componentsOf, requireComponent, type Grid } from "../grid/grid.js";
import { loadGrid } from "../grid/load.js";
import { collectGarbage } from "../compute/collect-garbage.js";
import { INLINE_COST } from "../compute/job.js";
import { pack } from "../compute/parcel.js";
import { reviveHdu } from "../fits/cloned-hdu.js";
import { prepareErrorRates } from "../grid/expected-error.js";
import type { GridFiles } from "../grid/template-file.js";
import { sizeOf } from "../irf/irf.js";
import { sizeOfGrid, type GridSize } from "./grid-size.js";

export interface LoadTask {
  id: string;
  names: readonly string[];
  links?: readonly string[];
  port: MessagePort;
}

/** An `IrfError` loses its class between threads. */
export interface Refused {
  refusal: Pick<IrfError, "code" | "message">;
}

export interface FileRequest {
  ticket: number;
  name: string;
}

type Beside = ReturnType<NonNullable<GridFiles["beside"]>>;

export type FileAnswer = { ticket: number } & ({ bytes: Uint8Array; beside: Beside } | Refused);

/** The parcel holds the grid. */
export type LoadResult = { parcel: MessagePort; size: GridSize } | Refused;

/** Small tables are estimated on the event loop, which must not be the one to leave nodes out for their expected errors. */
function prepareSmallComponents(grid: Grid): void {
  const small = componentsOf(grid).filter((name) => sizeOf(requireComponent(grid, name).frame.axes) <= INLINE_COST);
  prepareErrorRates(grid, small);
}

let hasLoaded = false;

export default async function load({ id, names, links, port }: LoadTask): Promise<LoadResult> {
  // This thread still has a hold on the last grid that it made.
  if (hasLoaded) collectGarbage();
  hasLoaded = true;
  const besides = new Map<string, Beside>();
  const waiting = new Map<number, (answer: FileAnswer) => void>();
  let tickets = 0;
  port.on("message", (answer: FileAnswer) => waiting.get(answer.ticket)?.(answer));
  const read = async (name: string): Promise<Uint8Array> => {
    const ticket = tickets++;
    port.postMessage({ ticket, name } satisfies FileRequest);
    const answer = await new Promise<FileAnswer>((resolve) => waiting.set(ticket, resolve));
    waiting.delete(ticket);
    if ("refusal" in answer) throw new IrfError(answer.refusal.code, answer.refusal.message);
    besides.set(name, answer.beside && { ...answer.beside, hdus: answer.beside.hdus.map(reviveHdu) });
    return answer.bytes;
  };
  try {
    const grid = await loadGrid(id, { names, links, read, beside: (name) => besides.get(name) });
    prepareSmallComponents(grid);
    const result = { parcel: await pack(grid), size: sizeOfGrid(grid) };
    // Piscina unwraps this to its value, and transfers the port.
    return move({ [transferableSymbol]: [result.parcel], [valueSymbol]: result }) as unknown as LoadResult;
  } catch (error) {
    if (error instanceof IrfError) return { refusal: { code: error.code, message: error.message } };
    throw error;
  }
}

/** An empty task, which starts a thread. */
export function wake(): void {}
