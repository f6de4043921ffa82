// What a request holds until its answer is out: its share of the budget, and a client that must keep reading.
import type { FastifyInstance, FastifyReply } from "fastify";
import { Socket } from "node:net";
import { Readable } from "node:stream";
import type { Service } from "../service/service.js";

/** What the buffers of a streamed body or answer are counted as. */
export const STREAM_BYTES = 4 * 1024 * 1024;
/** A shorter answer goes into the socket at once. */
export const SHORT_BYTES = 64 * 1024;

/** By connection: a pipelined reply that still waits for its turn is not told when that closes. */
const endings = new WeakMap<object, Set<() => void>>();
const held = new WeakMap<FastifyReply, { bytes: number; releases: (() => void)[] }>();

function isOver({ raw, request }: FastifyReply): boolean {
  return raw.destroyed || request.raw.socket.destroyed;
}

/** Call `end` once, when the answer is out or its client has gone. */
export function whenOver(reply: FastifyReply, end: () => void): void {
  if (isOver(reply)) return end();
  const { socket } = reply.request.raw;
  const open = endings.get(socket) ?? new Set();
  if (!endings.has(socket)) socket.once("close", () => open.forEach((each) => each()));
  const once = (): void => void (open.delete(once) && end());
  endings.set(socket, open.add(once));
  reply.raw.once("close", once);
}

/** Count bytes against the budget until the answer is out, or refuse with 503. */
export function hold({ inFlight }: Service, reply: FastifyReply, what: number | Uint8Array): void {
  if (isOver(reply)) return;
  const account = held.get(reply) ?? { bytes: 0, releases: [] };
  if (!held.has(reply)) whenOver(reply, () => account.releases.forEach((release) => release()));
  held.set(reply, account);
  const counted = typeof what === "number";
  account.releases.push(counted ? inFlight.take(what, account.bytes) : inFlight.takeShared(what, account.bytes));
  account.bytes += counted ? what : what.length;
}

/** Node looks at a write's progress only when the time is up, so a stall shows between the half and the whole of `silenceMs`. */
function dropSilentReader({ raw, request }: FastifyReply, silenceMs: number): void {
  const { socket } = request.raw;
  // With nothing to write, it is the client who waits.
  if (socket instanceof Socket) raw.setTimeout(silenceMs / 2, () => socket.writableLength && socket.destroy());
}

export function useInFlight(app: FastifyInstance, service: Service): void {
  app.addHook("onSend", (request, reply, payload, done) => {
    const whole = typeof payload === "string" || payload instanceof Uint8Array;
    if (whole ? payload.length < SHORT_BYTES : !(payload instanceof Readable)) return done();
    dropSilentReader(reply, service.silenceMs);
    // A change that has been made, or a refusal, must be told.
    if (request.method === "PUT" || reply.statusCode >= 400) return done();
    try {
      if (whole) hold(service, reply, typeof payload === "string" ? payload.length : payload);
      else if ((held.get(reply)?.bytes ?? 0) < STREAM_BYTES) hold(service, reply, STREAM_BYTES);
    } catch (error) {
      if (payload instanceof Readable) payload.destroy();
      return done(error as Error);
    }
    done();
  });
}
