// What a scheduler asks, as whole uncached requests, each beside the plain request that it is measured in.
import { CRAB } from "../test/support/runs.js";
import { drive, quantile } from "./support/client.js";
import { cpuMs, freshZenith, hasData, serve, table, times, writeGrids, zenithGrids } from "./support/setup.js";

const GRID = hasData ? "prod5" : "demo";
const TURNS = 15;
const TURN_SECONDS = 0.15;
/** For the compiler, in every worker. */
const WARM_UP_REQUESTS = 1500;

/** 28 minutes on the Crab, which rises from a zenith of 54° to 19° within the times that are drawn. */
function freshRun() {
  const start = Date.parse("2025-01-01T20:00Z") + Math.round(120 * 60_000 * Math.random());
  const [from, to] = [start, start + 28 * 60_000].map((time) => new Date(time).toISOString());
  return `ra=${CRAB.ra}&dec=${CRAB.dec}&start=${from}&stop=${to}`;
}

const REQUESTS = {
  "a point, all components": () => `irfs?zenith=${freshZenith()}&format=fits`,
  "a 28-minute run": () => `irfs?${freshRun()}&format=fits`,
  "an EDISP": () => `irfs/edisp?zenith=${freshZenith()}&format=fits`,
  performance: () => `performance?zenith=${freshZenith()}`,
  counts: () => `counts?zenith=${freshZenith()}&livetime=3600&flux_amplitude=3e-11&spectral_index=2.5`,
  "performance, between two offsets": () => `${REQUESTS.performance()}&offset=1`,
  "counts, between two offsets": () => `${REQUESTS.counts()}&offset=1`,
};

export default async function questions() {
  const server = await serve(["--grids", writeGrids({ [GRID]: zenithGrids()[GRID] })]);
  const ask = async (name, options) => {
    const before = cpuMs(server.child.pid);
    const { median, count } = await drive(server.url, () => `/v1/grids/${GRID}/${REQUESTS[name]()}`, options);
    return { ms: median, cpu: (cpuMs(server.child.pid) - before) / count, count };
  };
  const names = Object.keys(REQUESTS);
  for (const name of names)
    for (let count = 0; count < WARM_UP_REQUESTS;) count += (await ask(name, { seconds: 1, connections: 4 })).count;
  const turns = [];
  while (turns.length < TURNS) {
    const turn = {};
    for (const name of names) turn[name] = await ask(name, { seconds: TURN_SECONDS });
    turns.push(turn);
  }
  await server.stop();
  const median = (of) => quantile(turns.map(of), 0.5);
  const row = table(
    `Uncached ${GRID} requests, one at a time`,
    "request",
    "ms",
    "against",
    "its ms",
    "ratio",
    "in CPU time",
  );
  const [point, run, edisp, ...derived] = names;
  for (const [name, base] of [[run, point], ...derived.map((name) => [name, edisp])]) {
    const ratios = ["ms", "cpu"].map((kind) => times(median((turn) => turn[name][kind] / turn[base][kind])));
    row(
      name,
      median((turn) => turn[name].ms),
      base,
      median((turn) => turn[base].ms),
      ...ratios,
    );
  }
}
