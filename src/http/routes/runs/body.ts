// Request bodies that are files. Their content says what they are, so the Content-Type need not.
import type { FastifyReply, RouteShorthandOptions } from "fastify";
import { IrfError } from "../../../base/errors.js";
import { sum } from "../../../base/numbers.js";
import { mapPaced, nextTurn } from "../../../base/turns.js";
import { noteStreamed } from "../../../compute/collect-garbage.js";
import { bytesInMemory, type StoredBytes } from "../../../runs/dl3/stored-file.js";
import type { Service } from "../../../service/service.js";
import { counted } from "../../../store/upload/chunks.js";
import type { Chunks } from "../../../store/upload/entry.js";
import { Spool } from "../../../store/upload/spool.js";
import { openBytes } from "../../../tables/bytes.js";
import { hold, STREAM_BYTES, whenOver } from "../../in-flight.js";
import { bodyOf } from "../../incoming.js";

/** A smaller file is not worth a temporary one. */
const SPOOL_FROM = 1024 * 1024;

/** Options of a route that takes a file. Its schemas only document; the handler checks. */
export const FILE_BODY: RouteShorthandOptions = { validatorCompiler: () => () => true };

/** The one file of a form, as `curl -F` and browsers send it. */
async function* formFile(body: Chunks, type: string): Chunks {
  const { multipartEntries } = await import("../../../store/upload/multipart.js");
  const [, quoted, bare] = /;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(type) ?? [];
  let parts = 0;
  try {
    for await (const part of multipartEntries(body, quoted ?? bare ?? "")) {
      if (++parts > 1) break;
      if (part.kind === "file") yield* part.content;
    }
  } catch (error) {
    if (error instanceof IrfError) throw error;
    parts = 0;
  }
  if (parts !== 1)
    throw new IrfError(
      "invalid-parameter",
      "a multipart body must hold one file and nothing else; options go in the query",
    );
}

/** The file as it arrives, of at most `limit` bytes. */
async function* postedFile({ silenceMs }: Service, { request }: FastifyReply, limit: number): Chunks {
  let length = 0;
  const check = (bytes: number): void => {
    if (bytes > limit) throw new IrfError("too-large", `the body has more than the limit of ${limit} bytes`);
  };
  check(Number(request.headers["content-length"] ?? 0));
  const body = counted(bodyOf(request.raw, silenceMs), (total) => check((length = total)));
  const type = request.headers["content-type"] ?? "";
  yield* /^multipart\/form-data/i.test(type) ? formFile(body, type) : body;
  if (!length)
    throw new IrfError(
      "invalid-parameter",
      "the request has no body; send the file as it is, as curl --data-binary @FILE does",
    );
}

/** The file in memory, counted against the budget until the answer is out. */
export async function bodyBytes(service: Service, reply: FastifyReply, limit: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of postedFile(service, reply, limit)) {
    hold(service, reply, chunk.length);
    chunks.push(chunk);
  }
  const bytes = Buffer.allocUnsafeSlow(sum(chunks.map(({ length }) => length)));
  let at = 0;
  await mapPaced(chunks, (chunk) => {
    bytes.set(chunk, at);
    at += chunk.length;
  });
  return bytes;
}

/** The file, unpacked if it is gzipped, in a temporary file that lasts until the answer is out. */
export async function spooledBody(service: Service, reply: FastifyReply, limit: number): Promise<StoredBytes> {
  hold(service, reply, STREAM_BYTES);
  const reader = await openBytes(postedFile(service, reply, limit));
  const start = await reader.peek(SPOOL_FROM);
  if (start.length < SPOOL_FROM) return bytesInMemory(start);
  const spool = await Spool.open();
  whenOver(reply, () => void spool.close().catch(() => undefined));
  const { length } = await spool.append(
    counted(reader.rest(), (total, chunk) => {
      noteStreamed(chunk);
      if (total > limit) throw new IrfError("too-large", `the file unpacks to more than the limit of ${limit} bytes`);
    }),
  );
  return {
    length,
    async read(from, to) {
      const bytes = await spool.read({ start: from, length: Math.min(to, length) - from });
      noteStreamed(bytes);
      // What is read is worked on next.
      await nextTurn();
      return bytes;
    },
  };
}
