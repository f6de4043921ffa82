// Commands answer through the service's own routes, in process, so that both take the same parameters and give the same bytes.
import { basename, resolve } from "node:path";
import type { Readable } from "node:stream";
import { json } from "node:stream/consumers";
import { pino } from "pino";
import type { Problem } from "../api/problem.js";
import { IrfError } from "../base/errors.js";
import type { GridFiles } from "../grid/template-file.js";
import { buildApp } from "../http/app.js";
import { createService, type Service } from "../service/service.js";
import { DataStores } from "../data-stores/registry.js";
import { openFolder } from "../store/folder-files.js";
import type { GridStore } from "../store/store.js";

export interface OfflineRequest {
  method?: "GET" | "POST";
  /** What follows /v1/grids/{grid}. */
  path: string;
  query: URLSearchParams;
  body?: Uint8Array;
  /** `name=folder` for each. */
  dataStores?: string[];
  /** `name=file` for each. */
  ebl?: string[];
}

export function gridIdOf(folder: string): string {
  return basename(resolve(folder));
}

/** A service without workers, cache or log. `onError` gets the errors that it would have logged. */
export function quietService(
  store: GridStore,
  dataStores: string[] = [],
  onError?: (error: Error) => void,
  ebl?: string[],
): Service {
  const logMethod = ([line]: unknown[]): void => {
    const { err } = (line ?? {}) as { err?: unknown };
    if (err instanceof Error) onError?.(err);
  };
  return createService(store, pino({ level: "warn", hooks: { logMethod } }), {
    workers: 0,
    cacheBytes: 0,
    dataStores,
    ebl,
  });
}

/** Arguments such as `zenith=31.5` as a query string. */
export function parseParameters(parameters: readonly string[]): URLSearchParams {
  return new URLSearchParams(
    parameters.map((parameter): [string, string] => {
      const equals = parameter.indexOf("=");
      if (equals < 1)
        throw new IrfError("invalid-parameter", `"${parameter}" is not of the form name=value, such as zenith=31.5`);
      return [parameter.slice(0, equals), parameter.slice(equals + 1)];
    }),
  );
}

/** A grid folder's files, with the runs that its manifest takes from these data stores. */
export async function openGrid(folder: string, dataStores: string[]): Promise<GridFiles> {
  return new DataStores(dataStores).attach(await openFolder(folder));
}

/**
 * The body of the answer to a request whose `path` is whole. A refusal is thrown. So is an internal error, as itself:
 * the answer would only point to a log. One that comes after the answer has begun destroys the stream.
 */
export async function askService(store: GridStore, request: OfflineRequest): Promise<Readable> {
  const { method = "GET", path, query, body, dataStores, ebl } = request;
  const logged = new AbortController();
  const app = await buildApp(quietService(store, dataStores, (error) => logged.abort(error), ebl));
  const reply = await app
    .inject({
      method,
      url: `${path}?${query.toString()}`,
      payload: body && Buffer.from(body.buffer, body.byteOffset, body.length),
      payloadAsStream: true,
    })
    .finally(() => logged.signal.throwIfAborted());
  const answer = reply.stream();
  if (reply.statusCode >= 400) throw new IrfError("invalid-parameter", ((await json(answer)) as Problem).detail);
  logged.signal.addEventListener("abort", () => answer.destroy(logged.signal.reason as Error));
  return answer;
}

/** The body of a route's answer for the grid in `folder`. A refusal is thrown. */
export function askOffline(folder: string, request: OfflineRequest): Promise<Readable> {
  const id = gridIdOf(folder);
  return askService(
    { list: () => Promise.resolve([id]), open: () => openFolder(folder) },
    { ...request, path: `/v1/grids/${encodeURIComponent(id)}${request.path}` },
  );
}
