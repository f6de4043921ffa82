// Light requests while heavy ones keep every worker busy, and /healthz during the start and every route at its limits.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { CLI } from "../test/support/process.js";
import { drive, openConnection, quantile } from "./support/client.js";
import { limitGrids, limitRequests, limitStore } from "./support/limits.js";
import { freshZenith, hasData, serve, table, writeGrids, zenithGrids } from "./support/setup.js";

/** A client leaves after this long, unless it is sending an event file or a grid. */
const PATIENCE_SECONDS = Number(process.env.PATIENCE ?? 4);
const TOKEN = "bench";

async function underLoad() {
  const id = hasData ? "prod5" : "demo";
  const server = await serve(["--grids", writeGrids({ [id]: zenithGrids()[id] })]);
  const row = table(
    `p99 in ms of light requests, with 32 connections asking for uncached ${id} EDISPs`,
    "heavy requests",
    "their rate, 1/s",
    "/healthz",
    "cached AEFF",
  );
  for (const options of ["format=fits", "format=json&method=quantile"]) {
    const heavy = (seconds) =>
      drive(server.url, () => `/v1/grids/${id}/irfs/edisp?zenith=${freshZenith()}&${options}`, {
        seconds,
        connections: 32,
      });
    const light = (path, seconds) => drive(server.url, () => path, { seconds, pause: () => sleep(5) });
    const round = (seconds) =>
      Promise.all([heavy(seconds), light("/healthz", seconds), light(`/v1/grids/${id}/irfs/aeff?zenith=30`, seconds)]);
    await round(2);
    const [load, health, aeff] = await round(15);
    row(options, load.perSecond, health.p99, aeff.p99);
  }
  await server.stop();
}

/** The status, once the whole answer has come; "left" if the client ran out of patience. */
async function ask(url, { body, method = body ? "POST" : "GET", headers, status = 200 }) {
  const patient = method !== "GET" && !/runs|groups|plan/.test(url);
  const signal = patient ? undefined : AbortSignal.timeout(1000 * PATIENCE_SECONDS);
  const sent = request(url, {
    method,
    signal,
    agent: false,
    headers: { authorization: `Bearer ${TOKEN}`, ...headers },
  });
  try {
    const [answer] = await once(sent.on("error", () => undefined).end(body), "response");
    await finished(answer.resume());
    if (answer.statusCode !== status) process.exitCode = 1;
    return answer.statusCode === status ? status : `${answer.statusCode}, not ${status}`;
  } catch (error) {
    if (signal?.aborted) return "left";
    throw error;
  }
}

/** The times of /healthz in ms, asked every 5 ms until `work` is done. */
async function probed(url, work) {
  const [connection, times] = [await openConnection(url), []];
  let done = false;
  const outcome = work().finally(() => (done = true));
  do {
    const sent = performance.now();
    await connection.get("/healthz");
    times.push(performance.now() - sent);
    await sleep(5);
  } while (!done);
  connection.close();
  return [await outcome, times];
}

/** Resolves as soon as the service listens, which is before it is ready. */
async function listening(args) {
  const child = spawn(process.execPath, [CLI, "serve", "--port", "0", ...args], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  process.once("exit", () => child.kill("SIGKILL"));
  const url = await new Promise((resolve, reject) => {
    child.stdout.on("data", (lines) => {
      const found = /listening at (http:\/\/127\.0\.0\.1:\d+)/.exec(lines);
      if (found) resolve(found[1]);
    });
    child.once("exit", () => reject(new Error("the service ended")));
  });
  return { child, url };
}

async function atLimits() {
  const grids = limitGrids();
  const [requests, store] = [await limitRequests(grids), join(writeGrids({ runs: limitStore() }), "runs")];
  const flags = ["--grids", writeGrids(grids), "--data-store", `runs=${store}`, "--write-token", TOKEN];
  const { child, url } = await listening(flags);
  const row = table(
    `/healthz in ms beside each request; a client leaves after ${PATIENCE_SECONDS} s`,
    "request",
    "answer",
    "s",
    "p99",
    "slowest",
    "next EDISP, ms",
    "peak so far, MiB",
  );
  const all = [];
  const measure = async (name, work) => {
    const began = performance.now();
    const [outcome, times] = await probed(url, work);
    const ended = performance.now();
    await ask(`${url}/v1/grids/demo/irfs/edisp?zenith=${freshZenith()}&format=fits`, {});
    const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] / 1024;
    row(
      name,
      outcome,
      (ended - began) / 1000,
      quantile(times, 0.99),
      quantile(times, 1),
      performance.now() - ended,
      peak,
    );
    all.push(...times);
  };
  await measure("the start, with 10,000 nodes in 4 axes and 600 in 6", async () => {
    while (!(await fetch(`${url}/readyz`, { method: "HEAD" })).ok) await sleep(100);
    return "ready";
  });
  for (const [name, path, { times = 1, ...options } = {}] of requests) {
    if (!new RegExp(process.env.ONLY ?? "").test(name)) continue;
    const all = () => Promise.all(Array.from({ length: times }, () => ask(url + path, options)));
    await measure(name, async () => [...new Set(await all())].join());
  }
  row(`all ${all.length} probes`, "", "", quantile(all, 0.99), quantile(all, 1), "", "");
  child.kill();
}

/** ONLY=pattern chooses among the requests at the limits, and leaves out the rest. */
export default async function responsiveness() {
  if (!process.env.ONLY) await underLoad();
  await atLimits();
}
