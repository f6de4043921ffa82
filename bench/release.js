// Counts, detections and plans on Prod5, in process and uncached, beside the last release in the same run.
import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pino } from "pino";
import { range } from "../test/support/numbers.js";
import { seeded } from "../test/support/random.js";
import { quantile } from "./support/client.js";
import { freshZenith, hasData, nineProd5, table, times, writeGrids, zenithGrids } from "./support/setup.js";

const RELEASE = "5d47f3f";
const [TURNS, TURN_MS] = [7, 250];

/** Its own sources with today's dependencies. */
function buildRelease() {
  const root = join(writeGrids({}), "release");
  mkdirSync(root);
  execFileSync("tar", ["-x", "-C", root], { input: execFileSync("git", ["archive", RELEASE], { maxBuffer: 1 << 28 }) });
  symlinkSync(resolve("node_modules"), join(root, "node_modules"));
  execFileSync(process.execPath, ["scripts/build.js", "--quick"], { cwd: root });
  return root;
}

async function appOf(root, grids) {
  const load = (path) => import(join(root, "dist", path));
  const [{ buildApp }, { createService }, { FolderStore }] = await Promise.all(
    ["http/app.js", "service/service.js", "store/folder-store.js"].map(load),
  );
  return buildApp(
    createService(new FolderStore(grids), pino({ level: "silent" }), { workers: 0, cacheBytes: 0, pollMs: 0 }),
    { rateLimit: 0 },
  );
}

/** The median time in ms of each side, which are pairs of an app and its request. They take turns, as the machine's speed drifts. */
async function timed(...sides) {
  const medians = sides.map(() => []);
  for (let turn = -2; turn < TURNS; turn++) {
    for (const [side, [app, request]] of sides.entries()) {
      const samples = [];
      for (const end = performance.now() + TURN_MS; performance.now() < end;) {
        const [url, payload] = [request()].flat();
        const start = performance.now();
        const reply = await app.inject({ method: payload ? "POST" : "GET", url: `/v1/grids/${url}`, payload });
        samples.push(performance.now() - start);
        if (reply.statusCode !== 200) throw new Error(reply.body);
      }
      if (turn >= 0) medians[side].push(quantile(samples, 0.5));
    }
  }
  return medians.map((values) => quantile(values, 0.5));
}

const random = seeded(5);
const TARGETS = `ra,dec,flux_crab\n${range(100)
  .map(() => [random.between(0, 360), random.between(-20, 70), random.between(0.01, 1)])
  .join("\n")}`;
const RUNS = `ra,dec,start,duration\n${range(1000)
  .map((k) => [83.633, 22.014, 60676.88 + k / 4000, 1200])
  .join("\n")}`;
const TRACK = "start=2025-01-01T20:30Z&extrapolation=auto";
const counts = () => `prod5/counts?zenith=${freshZenith()}&livetime=1h&flux_crab=1`;
const detection =
  (more = "") =>
  () =>
    `prod5/detection?zenith=${freshZenith()}&flux_crab=0.02${more}`;
const followed =
  (dec, more = "&flux_crab=1e-4") =>
  () =>
    `prod5/detection?ra=83.633&dec=${dec}&${TRACK}${more}`;
const plan =
  (grid, more = "") =>
  () => [`${grid}/plan?start=2024-12-30T12:00Z&stop=2024-12-31T12:00Z${more}`, TARGETS];
/** With another offset no response is at hand. */
const freshPlan = (more) => () => plan("nine", `${more}&offset=${0.5 + Math.random() / 100}`)();

export default async function release() {
  if (!hasData) return;
  const grids = writeGrids({ prod5: zenithGrids().prod5, nine: nineProd5() });
  const [ours, theirs] = await Promise.all([resolve("."), buildRelease()].map((root) => appOf(root, grids)));
  const beside = table(`Beside release ${RELEASE}`, "request", "ms", "then, ms", "ratio");
  for (const [name, request] of Object.entries({
    "counts at a point": counts,
    sensitivity: () => `prod5/sensitivity?zenith=${freshZenith()}&livetime=50h`,
    "counts of a 28-minute run": () =>
      "prod5/counts?ra=83.633&dec=22.014&start=2025-01-29T01:00Z&stop=2025-01-29T01:28Z&livetime=1680&flux_crab=1",
    "detection at a point": detection(),
    "detection along a whole track": followed(22.014),
    "a night's plan of 100 targets": plan("prod5"),
  })) {
    const [now, then] = await timed([ours, request], [theirs, request]);
    beside(name, now, then, times(now / then));
  }
  const among = table("One request beside another", "request", "ms", "beside", "ms", "ratio");
  for (const [name, request, other, base] of [
    ["detection with the best cuts", detection("&optimise=true"), "plain", detection()],
    [
      "the same along a track",
      followed(22.014, "&flux_crab=0.05&optimise=true"),
      "plain",
      followed(22.014, "&flux_crab=0.05"),
    ],
    ["plan with the best cuts", plan("prod5", "&optimise=true"), "plain", plan("prod5")],
    ["detection at the pole", followed(89.5), "the Crab", followed(22.014)],
    ["plan on three azimuths", plan("nine"), "without extrapolation", plan("nine", "&extrapolation=none")],
    ["the same with new options", freshPlan(""), "without extrapolation", freshPlan("&extrapolation=none")],
    [
      "1,000 runs in groups",
      () => ["prod5/groups?bins=zenith:0:30:70&extrapolation=auto", RUNS],
      "their summary",
      () => ["prod5/runs?extrapolation=auto", RUNS],
    ],
  ]) {
    const [one, two] = await timed([ours, request], [ours, base]);
    among(name, one, other, two, times(one / two));
  }
  await Promise.all([ours.close(), theirs.close()]);
}
