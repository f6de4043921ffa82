// Sending errors as problem documents.
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { PROBLEM_SCHEMA, problemOf } from "../api/problem.js";
import { IrfError } from "../base/errors.js";
import type { Schema } from "../base/schema.js";

const PROBLEM_TYPE = "application/problem+json";

const METHODS = ["GET", "HEAD", "POST", "PUT", "DELETE"] as const;

const problemResponse = (description: string): Schema => ({
  description,
  content: { [PROBLEM_TYPE]: { schema: { $ref: "Problem#" } } },
});

/** To spread into a route's `response`. */
export const PROBLEM_RESPONSES = {
  "4XX": problemResponse("The request was refused; `detail` says why and what would be right."),
  "5XX": problemResponse(
    "With 503, the service is busy or its store is away; try again after Retry-After seconds. With 507, the store is full.",
  ),
};

/** A refusal names its parameter in its text: the first word there that the request gave, or that the route takes. */
function parameterIn(detail: string, request: FastifyRequest): string | undefined {
  const { properties = {} } = (request.routeOptions.schema?.querystring ?? {}) as Schema;
  const given = Object.keys(request.query ?? {});
  const unknown = /^unknown parameter "([^"]*)"/.exec(detail)?.[1];
  const words: string[] = detail.match(/[\w-]+/g) ?? [];
  const isKnown = (word: string): boolean => Object.hasOwn(properties as object, word);
  if (unknown !== undefined || isKnown(words[0])) return unknown ?? words[0];
  return words.find((word) => given.includes(word)) ?? words.find(isKnown);
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = problemOf(error);
  if (problem.status === 500 && !request.raw.socket.destroyed) request.log.error({ err: error }, "request failed");
  if ((problem.status === 503 || problem.status === 429) && !reply.hasHeader("retry-after"))
    reply.header("retry-after", "1");
  for (const header of ["etag", "content-encoding", "content-disposition"]) reply.removeHeader(header);
  reply.code(problem.status).type(PROBLEM_TYPE).header("cache-control", "no-store");
  const parameter = problem.status === 400 ? parameterIn(problem.detail, request) : undefined;
  reply.send(Buffer.from(JSON.stringify({ parameter, ...problem, request_id: request.id })));
}

/** The request line and headers. Node's 16 KiB would not hold a list of 1000 energies at full precision. */
export const MAX_HEAD_BYTES = 64 * 1024;

/** Each connection's responses that have not closed; several, where requests are pipelined. */
const openResponses = new WeakMap<Socket, Set<ServerResponse>>();

/** A request that Node's parser refuses never reaches a route, and is answered on its socket. */
export function refuseUnparsed({ code }: NodeJS.ErrnoException, socket: Socket): void {
  const refusals: Partial<Record<string, [number, string]>> = {
    HPE_HEADER_OVERFLOW: [431, `the URL and headers exceed the limit of ${MAX_HEAD_BYTES} bytes; send shorter lists`],
    ERR_HTTP_REQUEST_TIMEOUT: [408, "the request's headers took too long to arrive"],
  };
  const [statusCode, message] = refusals[code ?? ""] ?? [400, `the request is not valid HTTP (${code})`];
  const problem = problemOf({ statusCode, message });
  const body = JSON.stringify(problem);
  const head = [
    `HTTP/1.1 ${statusCode} ${problem.title}`,
    `content-type: ${PROBLEM_TYPE}`,
    `content-length: ${body.length}`,
    "connection: close",
  ];
  // An answer that is under way on this connection must not get another one mixed into it.
  const answering = [...(openResponses.get(socket) ?? [])].some((open) => open.headersSent && !open.writableFinished);
  if (socket.writable && !answering) socket.write(`${head.join("\r\n")}\r\n\r\n${body}`);
  socket.destroy();
}

export function useProblems(app: FastifyInstance): void {
  app.addSchema(PROBLEM_SCHEMA);
  app.addHook("onRequest", ({ socket }, { raw }, done) => {
    const open = openResponses.get(socket) ?? new Set();
    openResponses.set(socket, open.add(raw));
    raw.on("close", () => open.delete(raw));
    done();
  });
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler((request, reply) => {
    const [url] = request.url.split("?");
    const allowed = METHODS.filter((method) => app.findRoute({ method, url })).join(", ");
    if (allowed) reply.header("allow", allowed);
    sendProblem(
      allowed
        ? { statusCode: 405, message: `${url} takes ${allowed}, not ${request.method}` }
        : new IrfError("not-found", `there is no route ${request.method} ${url}; /docs lists the routes`),
      request,
      reply,
    );
  });
}
