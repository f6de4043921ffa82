// Who may read, who may write, and how often.
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { createHash, timingSafeEqual } from "node:crypto";
import { IrfError } from "../base/errors.js";

export interface AccessOptions {
  /** Without it, grids cannot be changed. It also allows reading. */
  writeToken?: string;
  /** Without it, anybody may read. */
  readToken?: string;
  /** Requests a minute from one address; 0 is no limit. */
  rateLimit?: number;
}

/** More than one process can answer, so that only an operator's own choice ever slows a client down. */
export const DEFAULT_RATE_LIMIT = 3_000_000;

/** Digests are of one length, so that the comparison's time tells nothing about the token's. */
const digest = (token: string): Buffer => createHash("sha256").update(token).digest();

function bearerOf({ headers }: FastifyRequest): string {
  return /^Bearer +(\S.*)$/i.exec(headers.authorization ?? "")?.[1] ?? "";
}

/** The refusal of a request that bears none of these tokens. */
function tokenCheck(
  tokens: string[],
  flag: string,
): (request: FastifyRequest, reply: FastifyReply) => Error | undefined {
  const digests = tokens.map(digest);
  return (request, reply) => {
    const given = digest(bearerOf(request));
    if (digests.filter((known) => timingSafeEqual(known, given)).length) return undefined;
    reply.header("www-authenticate", 'Bearer realm="irfserve"');
    return new IrfError("unauthorized", `send the value of the service's ${flag} as \`Authorization: Bearer TOKEN\``);
  };
}

/** The refusal of a request that may not change grids. */
export function writeCheck({ writeToken }: AccessOptions): ReturnType<typeof tokenCheck> {
  return writeToken
    ? tokenCheck([writeToken], "--write-token")
    : () => new IrfError("forbidden", "writes are off; start the service with --write-token to allow them");
}

export function useAccess(app: FastifyInstance, options: AccessOptions): void {
  const { readToken, writeToken } = options;
  if (!readToken) return;
  const check = tokenCheck(writeToken ? [readToken, writeToken] : [readToken], "--read-token");
  app.addHook("onRequest", (request, reply, done) => {
    // By the matched route, since a URL can be spelled in many ways. Pages and probes hold no data.
    const route = request.routeOptions.url ?? "";
    done(route.startsWith("/v1/") || route === "/metrics" ? check(request, reply) : undefined);
  });
}
