// Plain data from thread to thread in small messages. One message with a large grid would hold either thread for a second.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { pace } from "../base/turns.js";

const ITEMS_A_MESSAGE = 16;
const LONG_ARRAY = 32;

type Piece = [hole: number, items: unknown[]];

/** A copy in which each long array is empty. `holes` gets those, each with its original. */
function hollowed(data: unknown, holes: Map<unknown[], unknown[]>, copies = new Map<unknown, unknown>()): unknown {
  const isArray = Array.isArray(data);
  if (!isArray && !(data && Object.getPrototypeOf(data) === Object.prototype)) return data;
  if (copies.has(data)) return copies.get(data);
  const inner = (part: unknown): unknown => hollowed(part, holes, copies);
  let copy: unknown;
  if (isArray && data.length > LONG_ARRAY) holes.set((copy = []), data);
  else if (isArray) copy = data.map(inner);
  else copy = Object.fromEntries(Object.entries(data).map(([key, part]) => [key, inner(part)]));
  copies.set(data, copy);
  return copy;
}

/** A port that holds `data`, to be transferred. Shared memory stays shared. */
export async function pack(data: unknown): Promise<MessagePort> {
  const { port1, port2 } = new MessageChannel();
  const holes = new Map<unknown[], unknown[]>();
  port1.postMessage([hollowed(data, holes), [...holes.keys()]]);
  for (const [hole, items] of [...holes.values()].entries()) {
    for (let first = 0; first < items.length; first += ITEMS_A_MESSAGE) {
      port1.postMessage([hole, items.slice(first, first + ITEMS_A_MESSAGE)] satisfies Piece);
      await pace();
    }
  }
  port1.close();
  return port2;
}

export async function unpack<T>(port: MessagePort): Promise<T> {
  const [data, holes] = receiveMessageOnPort(port)?.message as [T, unknown[][]];
  for (let next; (next = receiveMessageOnPort(port)); await pace()) {
    const [hole, items] = next.message as Piece;
    holes[hole].push(...items);
  }
  port.close();
  return data;
}
