// What runs on a loading thread. The files stay with the main thread, which is asked for them one by one.
import "../compute/source-maps.js";
import type { MessagePort } from "node:worker_threads";
import { IrfError } from "../base/errors.js";
import type { Grid } from "../grid/grid.js";
import { loadGrid } from "../grid/load.js";
import { collectGarbage } from "../compute/collect-garbage.js";

export interface LoadTask {
  id: string;
  names: readonly string[];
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

export type FileAnswer = { ticket: number } & ({ bytes: Uint8Array } | Refused);

export default async function load({ id, names, port }: LoadTask): Promise<{ grid: Grid } | Refused> {
  // This thread still has a hold on the last grid that it made.
  collectGarbage();
  const waiting = new Map<number, (answer: FileAnswer) => void>();
  let tickets = 0;
  port.on("message", (answer: FileAnswer) => waiting.get(answer.ticket)?.(answer));
  const read = async (name: string): Promise<Uint8Array> => {
    const ticket = tickets++;
    port.postMessage({ ticket, name } satisfies FileRequest);
    const answer = await new Promise<FileAnswer>((resolve) => waiting.set(ticket, resolve));
    waiting.delete(ticket);
    if ("refusal" in answer) throw new IrfError(answer.refusal.code, answer.refusal.message);
    return answer.bytes;
  };
  try {
    return { grid: await loadGrid(id, { names, read }) };
  } catch (error) {
    if (error instanceof IrfError) return { refusal: { code: error.code, message: error.message } };
    throw error;
  }
}
