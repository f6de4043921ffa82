// The service for one grid, as the child of a Python process (`irfserve.open`). It reads its settings as one line of JSON
// from standard input, and answers with one line: where it listens, or the problem that kept it from loading the grid.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { createInterface } from "node:readline";
import { Worker } from "node:worker_threads";
import { destination, pino } from "pino";
import { problemOf } from "../api/problem.js";
import { IrfError } from "../base/errors.js";
import { buildApp } from "../http/app.js";
import { createService, MEBIBYTE } from "../service/service.js";
import { openSource, type Source } from "./engine-source.js";
import type { Watched } from "./engine-watch.js";

process.setSourceMapsEnabled(true);

interface Settings extends Watched {
  id: string;
  source: Source;
  /** `name=folder` for each. */
  dataStores: string[];
  /** `name=file` for each. */
  ebl?: string[];
  /** Without `socket` any user can connect to the port, so every request bears this. */
  token: string;
}

async function listen({ id, source, dataStores, ebl, socket, token }: Settings): Promise<object> {
  const files = await openSource(source);
  const store = { list: () => Promise.resolve([id]), open: () => Promise.resolve(files) };
  const log = pino({ level: "error" }, destination(process.stderr.fd));
  // Python spreads work over processes, each with an engine, so one thread and a small cache are its share.
  const service = createService(store, log, { workers: 0, cacheBytes: 64 * MEBIBYTE, pollMs: 0, dataStores, ebl });
  const [{ revision }, app] = await Promise.all([
    service.catalog.get(id),
    buildApp(service, { readToken: token, rateLimit: 0 }),
  ]);
  app.server.keepAliveTimeout = 0;
  await app.listen(socket ? { path: socket } : { host: "127.0.0.1", port: 0 });
  return { revision, port: socket ? null : (app.server.address() as AddressInfo).port };
}

const input = createInterface({ input: process.stdin });
// The parent has ended or replaced itself. Its forked children can keep the pipe open, which is what the watch is for.
input.on("close", () => watch.postMessage("end"));
const watch = new Worker(new URL("./engine-watch.js", import.meta.url));
const settings = JSON.parse(((await once(input, "line")) as string[])[0]) as Settings;
watch.postMessage({ parent: settings.parent, socket: settings.socket } satisfies Watched);

const outcome = await listen(settings).catch((error: unknown) => {
  if (error instanceof IrfError) return { problem: problemOf(error) };
  throw error;
});
console.log(JSON.stringify(outcome));
