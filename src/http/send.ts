// A job's bytes as an HTTP answer: validators, compression, and dropping work for a client that has gone.
import type { FastifyReply } from "fastify";
import { Socket } from "node:net";
import { IrfError } from "../base/errors.js";
import type { Schema } from "../base/schema.js";
import type { Work } from "../compute/engine.js";
import type { Grid } from "../grid/grid.js";
import type { Service } from "../service/service.js";
import { varyBy } from "./compression.js";
import { chooseEncoding, MEDIA_TYPES, type Format } from "./formats.js";
import { PROBLEM_RESPONSES } from "./problem.js";

/** To spread into the `response` of a route that answers with `sendWork`. */
export const WORK_RESPONSES: Record<string, Schema> = {
  304: { type: "null", description: "The ETag in If-None-Match still holds." },
  ...PROBLEM_RESPONSES,
};

/** Aborts when the client goes away before it has its answer. */
export function clientGone(reply: FastifyReply): AbortSignal {
  const gone = new AbortController();
  if (reply.raw.destroyed) gone.abort();
  reply.raw.once("close", () => {
    if (reply.raw.writableFinished) return;
    reply.log.info({ req: reply.request }, "the client has gone");
    gone.abort();
  });
  return gone.signal;
}

/** Offer the answer as a download. Names come from users, so only harmless characters are kept. */
export function attachAs(reply: FastifyReply, name: string): void {
  reply.header("content-disposition", `attachment; filename="${name.replace(/[^\w.+-]+/g, "_").slice(-200)}"`);
}

/** The tags of an If-Match or If-None-Match. Proxies that compress make them weak, and people leave out their quotes. */
export function tagsIn(header: string | undefined): string[] | undefined {
  return header?.split(",").map((tag) => tag.trim().replace(/^(?:W\/)?"(.+)"$/, "$1"));
}

/** An ETag is the grid's revision, a dash, and a hash of the request, the code and the encoding. */
export function revisionIn(tag: string): string {
  return tag.split("-")[0];
}

/** Sets the answer's ETag, and tells whether the client has that answer already. If-Match takes a bare revision too. */
export function isUnchanged(reply: FastifyReply, { id, revision }: Grid, hash: string): boolean {
  const tag = `${revision}-${hash}`;
  const { headers } = reply.request;
  if (tagsIn(headers["if-match"])?.every((asked) => !["*", tag, revision].includes(asked)))
    throw new IrfError(
      "precondition-failed",
      `If-Match does not name this answer; the grid "${id}" is at ${revision}`,
      {
        revision,
      },
    );
  reply.headers({ etag: `"${tag}"`, "cache-control": "no-cache" });
  return tagsIn(headers["if-none-match"])?.some((known) => known === "*" || known === tag) ?? false;
}

/** Answer a GET with cacheable work. Anything but JSON is offered as the file `name`, which lacks its extension. */
export async function sendWork<Params>(
  { engine }: Service,
  reply: FastifyReply,
  { job, grid, params }: Work<Params>,
  format: Format,
  name = grid.id,
): Promise<FastifyReply> {
  const work = { job, grid, params, encoding: chooseEncoding(reply.request) };
  const key = engine.keyOf(work);
  varyBy(reply, "Accept, Accept-Encoding");
  if (isUnchanged(reply, grid, key)) return reply.code(304).send();
  const cached = engine.cached(key);
  const { bytes, release } = cached ?? (await engine.computeShared(key, work, () => clientGone(reply)));
  // A socket is done with the bytes when the reply closes. A caller in this process keeps them, so it gets a copy.
  const overSocket = reply.request.raw.socket instanceof Socket;
  const body = overSocket ? bytes : Buffer.from(bytes);
  if (overSocket) reply.raw.on("close", release);
  else release();
  if (work.encoding !== "identity") reply.header("content-encoding", work.encoding);
  if (format !== "json") attachAs(reply, `${name}.${format}`);
  return reply.headers({ "content-type": MEDIA_TYPES[format], "x-cache": cached ? "hit" : "miss" }).send(body);
}
