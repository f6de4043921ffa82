// Accept-Encoding for the answers that no job has encoded. zlib works on threads of its own.
import type { FastifyInstance, FastifyReply } from "fastify";
import { pipeline, Readable } from "node:stream";
import { brotliCompress, constants, createBrotliCompress, createGzip, gzip } from "node:zlib";
import { chooseEncoding } from "./formats.js";

// Low levels and a small window, as for jobs. Each piece of a stream is flushed, so that a list's lines come as they are made.
const GZIP = { level: 2, flush: constants.Z_SYNC_FLUSH };
const BROTLI = {
  params: { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_LGWIN]: 18 },
  flush: constants.BROTLI_OPERATION_FLUSH,
};

export function varyBy(reply: FastifyReply, headers: string): void {
  const varied = reply.getHeader("vary");
  reply.header("vary", varied ? `${String(varied)}, ${headers}` : headers);
}

/** An event file is left as it is, and keeps its Content-Length. */
function isOpen(reply: FastifyReply): boolean {
  if (reply.hasHeader("x-cache") || reply.hasHeader("content-length") || reply.statusCode !== 200) return false;
  return reply.request.routeOptions.url?.startsWith("/v1/") ?? false;
}

export function useCompression(app: FastifyInstance): void {
  app.addHook("onSend", (request, reply, payload, done) => {
    if (!isOpen(reply)) return done();
    varyBy(reply, "Accept-Encoding");
    const encoding = chooseEncoding(request);
    if (encoding === "identity") return done();
    reply.header("content-encoding", encoding);
    if (payload instanceof Readable) {
      const encoder = encoding === "gzip" ? createGzip(GZIP) : createBrotliCompress(BROTLI);
      // A failure of either ends the encoder with it, where the reply sees it.
      return done(
        null,
        pipeline(payload, encoder, () => undefined),
      );
    }
    const whole = payload as string | Buffer;
    if (encoding === "gzip") gzip(whole, GZIP, done);
    else brotliCompress(whole, BROTLI, done);
  });
}
