import { Command } from "commander";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Level } from "pino";
import { IrfError } from "../../base/errors.js";
import { DEFAULT_RATE_LIMIT } from "../../http/access.js";
import { buildApp } from "../../http/app.js";
import {
  CATALOG_DEFAULTS,
  createService,
  ENGINE_DEFAULTS,
  MEBIBYTE,
  TRAFFIC_DEFAULTS,
  type Service,
} from "../../service/service.js";
import { demoStore } from "../../store/demo-store.js";
import { openStore } from "../../store/open-store.js";
import { isOutage } from "../../store/revision-store.js";
import { UPLOAD_DEFAULTS } from "../../store/upload/limits.js";
import { dataStoreFlag, eblFlag, flag, integerFlag } from "../flags.js";
import { s3EndpointFlag, tokenFlag, trustProxyFlag } from "../service-flags.js";
import { createLog } from "../log.js";

interface Flags {
  grids?: string;
  s3Endpoint?: string;
  poll: number;
  gridMemoryMb: number;
  writeToken?: string;
  readToken?: string;
  rateLimit: number;
  trustProxy?: string;
  maxUploadMb: number;
  maxUnpackedMb: number;
  dataStore: string[];
  ebl: string[];
  host: string;
  port: number;
  cacheMb: number;
  inFlightMb: number;
  silence: number;
  workers: number;
  queue: number;
  corsOrigin: string;
  logLevel: Level | "silent";
}

/** In s. */
const LONGEST_SILENCE = 86_400;

/** How long requests under way get to finish at shutdown. */
const GRACE_MS = 10_000;

/** A request that the first grid can answer: at its first node's other conditions, and between its zeniths if it has only those. */
async function exampleUrl(service: Service, origin: string): Promise<string> {
  const first = (await service.catalog.list()).find(({ status }) => status === "ready");
  if (!first || !("axes" in first)) return `${origin}/v1/grids`;
  const [{ name, min, max }] = first.axes;
  const point =
    first.axes.length === 1 ? { [name]: (min + max) / 2 } : (await service.catalog.get(first.id)).nodes[0].point;
  const query = Object.entries(point)
    .map((entry) => entry.join("="))
    .join("&");
  return `${origin}/v1/grids/${encodeURIComponent(first.id)}/irfs/${first.components[0]}?${query}`;
}

/** A store that starts together with the service may answer a little later. A missing folder is a mistake. */
async function loadPatiently({ catalog }: Service): Promise<void> {
  for (;;) {
    try {
      return await catalog.load();
    } catch (error) {
      if (!isOutage(error)) throw error;
      await sleep(1000);
    }
  }
}

async function serve(flags: Flags): Promise<void> {
  const log = createLog(flags.logLevel);
  const store = flags.grids ? await openStore(flags.grids, flags.s3Endpoint) : demoStore;
  const service = createService(store, log, {
    dataStores: flags.dataStore,
    ebl: flags.ebl,
    gridBytes: flags.gridMemoryMb * MEBIBYTE,
    pollMs: flags.poll * 1000,
    workers: flags.workers,
    queueLimit: flags.queue,
    cacheBytes: flags.cacheMb * MEBIBYTE,
    inFlightBytes: flags.inFlightMb * MEBIBYTE,
    silenceMs: (flags.silence || LONGEST_SILENCE) * 1000,
  });
  service.warm();
  const app = await buildApp(service, {
    corsOrigins: flags.corsOrigin.split(",").map((origin) => origin.trim()),
    writeToken: flags.writeToken,
    readToken: flags.readToken,
    rateLimit: flags.rateLimit,
    trustProxy: flags.trustProxy,
    uploadBytes: flags.maxUploadMb * MEBIBYTE,
    unpackedBytes: flags.maxUnpackedMb * MEBIBYTE,
  });

  for (const signal of ["SIGTERM", "SIGINT"]) {
    process.once(signal, () => {
      log.info({ signal }, "shutting down");
      setTimeout(() => app.server.closeAllConnections(), GRACE_MS).unref();
      // A kept-alive connection that is busy now would otherwise hold the process until the grace is over.
      setInterval(() => app.server.closeIdleConnections(), 100).unref();
      void app.close().then(() => process.exit(0));
    });
  }
  await app.listen({ host: flags.host, port: flags.port }).catch(({ code }: NodeJS.ErrnoException) => {
    throw new IrfError(
      "invalid-parameter",
      `cannot listen on ${flags.host} port ${flags.port} (${code}); choose another with --host or --port`,
    );
  });
  await loadPatiently(service);
  if (flags.workers) service.engine.pool.start();

  const host = ["0.0.0.0", "::"].includes(flags.host)
    ? "localhost"
    : flags.host.includes(":")
      ? `[${flags.host}]`
      : flags.host;
  const origin = `http://${host}:${(app.server.address() as AddressInfo).port}`;
  const source = flags.grids ?? "the synthetic demo grids (--grids DIR serves your own)";
  console.error(
    `irfserve serves ${source}\n  dashboard  ${origin}/\n  API        ${origin}/docs\n  try        ${await exampleUrl(service, origin)}`,
  );
}

const serveCommand = new Command("serve")
  .description("serve grids over HTTP")
  .addOption(
    flag(
      "--grids <store>",
      "the folder that holds the grids' folders, or s3://bucket/prefix (default: synthetic demo grids)",
    ),
  )
  .addOption(s3EndpointFlag())
  .addOption(
    integerFlag(
      "--poll <seconds>",
      "how often to look for changes in the store; 0 never does",
      CATALOG_DEFAULTS.pollMs / 1000,
      86_400,
    ),
  )
  .addOption(
    integerFlag(
      "--grid-memory-mb <size>",
      "the budget for loaded grids, in MiB; others are loaded on demand",
      CATALOG_DEFAULTS.gridBytes / MEBIBYTE,
    ),
  )
  .addOption(dataStoreFlag())
  .addOption(eblFlag())
  .addOption(flag("--host <host>", "the address to listen on").default("127.0.0.1"))
  .addOption(integerFlag("--port <port>", "the port to listen on; 0 takes a free one", 8080, 65535))
  .addOption(
    integerFlag(
      "--cache-mb <size>",
      "the limit of the cache of answers, in MiB; 0 switches it off",
      ENGINE_DEFAULTS.cacheBytes / MEBIBYTE,
    ),
  )
  .addOption(
    integerFlag(
      "--workers <count>",
      "threads for heavy work; 0 does it on the main thread",
      ENGINE_DEFAULTS.workers,
      256,
    ),
  )
  .addOption(
    integerFlag(
      "--queue <length>",
      "how many requests may wait for a worker before the answer is 503",
      ENGINE_DEFAULTS.queueLimit,
    ),
  )
  .addOption(
    integerFlag(
      "--in-flight-mb <size>",
      "the budget for all bodies and answers in flight, in MiB; past it the answer is 503",
      TRAFFIC_DEFAULTS.inFlightBytes / MEBIBYTE,
    ),
  )
  .addOption(
    integerFlag(
      "--silence <seconds>",
      "cut off a client that stops sending its body or reading its answer for this long; 0 waits a day",
      TRAFFIC_DEFAULTS.silenceMs / 1000,
      LONGEST_SILENCE,
    ),
  )
  .addOption(tokenFlag("--write-token <token>", "allow PUT and DELETE to those who bear this token"))
  .addOption(tokenFlag("--read-token <token>", "answer only those who bear this token or the write token"))
  .addOption(
    integerFlag("--max-upload-mb <size>", "the largest upload, in MiB", UPLOAD_DEFAULTS.uploadBytes / MEBIBYTE),
  )
  .addOption(
    integerFlag(
      "--max-unpacked-mb <size>",
      "the most that an upload may unpack to, in MiB",
      UPLOAD_DEFAULTS.unpackedBytes / MEBIBYTE,
    ),
  )
  .addOption(
    integerFlag("--rate-limit <count>", "requests a minute from one address; 0 is no limit", DEFAULT_RATE_LIMIT),
  )
  .addOption(trustProxyFlag())
  .addOption(flag("--cors-origin <origins>", "origins whose pages may call the API, separated by commas").default("*"))
  .addOption(
    flag("--log-level <level>", "how much to log")
      .choices(["debug", "info", "warn", "error", "silent"])
      .default("info"),
  )
  .action(serve);

export const commands = [serveCommand];
