// A job's bytes as an HTTP answer: validators, compression, and dropping work for a client that has gone.
import type { FastifyReply, FastifyRequest } from "fastify";
import { Socket } from "node:net";
import type { Schema } from "../base/schema.js";
import type { Work } from "../compute/engine.js";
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

/** Names come from users, so only harmless characters are kept. */
function attachment(name: string): string {
  return `attachment; filename="${name.replace(/[^\w.+-]+/g, "_").slice(-200)}"`;
}

/** Offer the answer as a download. */
export function attachAs(reply: FastifyReply, name: string): void {
  reply.header("content-disposition", attachment(name));
}

export function matches(ifNoneMatch: string | undefined, etag: string): boolean {
  return (
    ifNoneMatch !== undefined && ifNoneMatch.split(",").some((tag) => ["*", etag, `W/${etag}`].includes(tag.trim()))
  );
}

/** All that follows from a request's URL, its Accept headers and its grid. */
export interface PreparedRequest<Params> {
  work: Work<Params>;
  key: string;
  etag: string;
  /** Those that describe the bytes. */
  headers: Record<string, string>;
  extrapolated: boolean;
}

/** Anything but JSON is offered as the file `name`, which lacks its extension. */
export function prepareRequest<Params>(
  service: Service,
  request: FastifyRequest,
  { job, grid, params }: Work<Params>,
  format: Format,
  name = grid.id,
): PreparedRequest<Params> {
  const work = { job, grid, params, encoding: chooseEncoding(request) };
  const key = service.engine.keyOf(work);
  const headers: Record<string, string> = { "content-type": MEDIA_TYPES[format] };
  if (work.encoding !== "identity") headers["content-encoding"] = work.encoding;
  if (format !== "json") headers["content-disposition"] = attachment(`${name}.${format}`);
  return { work, key, etag: `"${key}"`, headers, extrapolated: request.extrapolated };
}

export async function sendPrepared<Params>(
  { engine }: Service,
  reply: FastifyReply,
  { work, key, etag, headers, extrapolated }: PreparedRequest<Params>,
): Promise<FastifyReply> {
  reply.request.extrapolated = extrapolated;
  varyBy(reply, "Accept, Accept-Encoding");
  reply.header("etag", etag).header("cache-control", "no-cache");
  if (matches(reply.request.headers["if-none-match"], etag)) return reply.code(304).send();
  const cached = engine.cached(key);
  const { bytes, release } = cached ?? (await engine.computeShared(key, work, () => clientGone(reply)));
  // A socket is done with the bytes when the reply closes. A caller in this process keeps them, so it gets a copy.
  const overSocket = reply.request.raw.socket instanceof Socket;
  const body = overSocket ? bytes : Buffer.from(bytes);
  if (overSocket) reply.raw.on("close", release);
  else release();
  return reply
    .headers(headers)
    .header("x-cache", cached ? "hit" : "miss")
    .send(body);
}

/** Answer a GET with cacheable work; see `prepareRequest`. */
export function sendWork<Params>(
  service: Service,
  reply: FastifyReply,
  work: Work<Params>,
  format: Format,
  name?: string,
): Promise<FastifyReply> {
  return sendPrepared(service, reply, prepareRequest(service, reply.request, work, format, name));
}
