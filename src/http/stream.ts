import type { FastifyReply } from "fastify";
import { Readable } from "node:stream";
import { jsonPieces } from "../base/json-pieces.js";
import { ByteReader } from "../tables/bytes.js";

/** What one write to a socket usually takes. */
const SHORT_BYTES = 64 * 1024;

type Pieces = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

async function* bytesOf(pieces: Pieces): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
    // Looking ahead copies what it sees, which must not be a whole event table.
    yield bytes.subarray(0, SHORT_BYTES);
    yield bytes.subarray(SHORT_BYTES);
  }
}

/**
 * The body of an answer that comes in pieces. Its beginning is awaited before the status is sent, so that an early
 * refusal is still a problem document. A short answer goes out whole: a proxy can ask another replica only while none
 * of it has come.
 */
export async function bodyFrom(pieces: Pieces): Promise<Uint8Array | Readable> {
  const reader = new ByteReader(bytesOf(pieces));
  const beginning = await reader.peek(SHORT_BYTES);
  return beginning.length < SHORT_BYTES ? beginning : Readable.from(reader.rest(), { objectMode: false });
}

/** A document with long arrays, written a slice at a time. It goes out whole, with its length. */
export async function longJson(document: object): Promise<Buffer> {
  const pieces: Buffer[] = [];
  for await (const piece of jsonPieces(document)) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces);
}

export async function sendLongJson(reply: FastifyReply, document: object): Promise<FastifyReply> {
  return reply.type("application/json; charset=utf-8").send(await longJson(document));
}
