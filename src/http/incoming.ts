// Request bodies as streams.
import type { FastifyInstance } from "fastify";
import type { IncomingMessage } from "node:http";
import { noteStreamed } from "../compute/collect-garbage.js";

/** How long the rest of a refused body is read and dropped: many clients read no answer until they have sent all. */
const LINGER_MS = 30_000;

/** The body. A client that sends nothing for `silenceMs` is cut off. Stopping early leaves the connection open for the refusal. */
export async function* bodyOf(raw: IncomingMessage, silenceMs: number): AsyncGenerator<Uint8Array> {
  let waiting = true;
  const silence = setTimeout(() => waiting && raw.destroy(), silenceMs).unref();
  try {
    for await (const chunk of raw.iterator({ destroyOnReturn: false })) {
      waiting = false;
      noteStreamed(chunk as Uint8Array);
      yield chunk as Uint8Array;
      waiting = true;
      silence.refresh();
    }
  } finally {
    clearTimeout(silence);
  }
}

function dropRest(raw: IncomingMessage): void {
  if (raw.readableEnded || raw.destroyed) return;
  const linger = setTimeout(() => raw.destroy(), LINGER_MS).unref();
  const drop = (): void => {
    while (raw.read() !== null);
  };
  raw.on("readable", drop).once("close", () => clearTimeout(linger));
  drop();
}

/** Within this plugin, a body of any type is left for its handler to read. */
export function acceptAnyBody(scope: FastifyInstance): void {
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser("*", (_request, _payload, done) => done(null));
  scope.addHook("onResponse", (request, _reply, done) => {
    dropRest(request.raw);
    done();
  });
}
