// A sensitivity curve and a night's plan over HTTP, beside gammapy, which neither interpolates nor finds the windows.
import { join } from "node:path";
import { range } from "../test/support/numbers.js";
import { seeded } from "../test/support/random.js";
import { drive, quantile } from "./support/client.js";
import { peerPython, startPeer } from "./support/python.js";
import { freshZenith, hasData, serve, table, times, writeGrids, zenithGrids } from "./support/setup.js";

const TURNS = 9;
const TURN_SECONDS = 0.4;
/** For the compiler, in every worker. */
const WARM_UP = { curves: 1500, plans: 100 };
const SITE = { latitude: 28.7622, longitude: -17.892, height: 2200 };
/** Dark nights: noon before a new Moon, as an MJD, and the length of a lunation in days. */
const [NEW_MOON, LUNATION] = [60674.5, 29.5306];

function targetList(count) {
  const random = seeded(5);
  const rows = range(count).map(
    (k) => `T${k},${random.between(0, 360)},${random.between(-20, 70)},${random.between(0.01, 1)}`,
  );
  return `name,ra,dec,flux_crab\n${rows.join("\n")}`;
}

const median = (values) => quantile(values, 0.5);

/** Each plan is for other nights. With `fresh` it also has another offset, so no folded response is at hand. */
async function timePlan(url, body, { nights, fresh }) {
  const start = NEW_MOON + Math.round(LUNATION * Math.floor(600 * Math.random()));
  const query = `start=${start}&stop=${start + nights}&offset=${fresh ? 0.5 + Math.random() / 100 : 0.5}`;
  const sent = performance.now();
  const reply = await fetch(`${url}/v1/grids/prod5/plan?${query}`, { method: "POST", body });
  const text = await reply.text();
  const ms = performance.now() - sent;
  if (!reply.ok) throw new Error(text);
  return { ms, windows: JSON.parse(text).targets.flatMap(({ windows }) => windows).length };
}

async function timePlans(url, size) {
  const [body, samples, end] = [targetList(size.targets), [], performance.now() + 1000 * TURN_SECONDS];
  while (performance.now() < end) samples.push(await timePlan(url, body, size));
  return { ms: median(samples.map(({ ms }) => ms)), windows: median(samples.map(({ windows }) => windows)) };
}

/** A row's cells. The sides take turns, as the machine's speed drifts. The peer's time is for one window or curve. */
async function compare(ours, theirs) {
  const turns = [];
  while (turns.length < TURNS) {
    const { ms, windows } = await ours();
    turns.push({ ms, windows, peer: (windows ?? 1) * (await theirs()) });
  }
  const of = (value) => median(turns.map(value));
  const ratio = times(of(({ ms, peer }) => peer / ms));
  return [of(({ windows }) => windows) ?? "", of(({ ms }) => ms), of(({ peer }) => peer), ratio];
}

export default async function planning() {
  if (!hasData) return;
  const { prod5 } = zenithGrids();
  const manifest = { ...JSON.parse(prod5["grid.yaml"]), site: SITE };
  const root = writeGrids({ prod5: { ...prod5, "grid.yaml": JSON.stringify(manifest) } });
  const file = join(root, "prod5", manifest.templates[0].file);
  const peer = await startPeer(peerPython(["gammapy>=2.0", "regions<0.12"]), ["peer_planning.py", file]);
  const server = await serve(["--grids", root]);
  const row = table("Planning on Prod5, uncached", "request", "windows", "ms", `gammapy ${peer.version}, ms`, "faster");
  const curve = () => `/v1/grids/prod5/sensitivity?zenith=${freshZenith()}&livetime=180000`;
  for (const [name, more] of [
    ["sensitivity at a fixed radius", "&on_radius=0.1"],
    ["sensitivity at the best radii", ""],
  ]) {
    const ask = (options) => drive(server.url, () => curve() + more, options);
    for (let count = 0; count < WARM_UP.curves;) count += (await ask({ seconds: 1, connections: 4 })).count;
    const ours = async () => ({ ms: (await ask({ seconds: TURN_SECONDS })).median });
    row(name, ...(await compare(ours, () => peer.time("sensitivity", TURN_SECONDS))));
  }
  for (let count = 0; count < WARM_UP.plans; count += 2)
    await Promise.all(range(2).map(() => timePlan(server.url, targetList(100), { nights: 1, fresh: true })));
  for (const [name, size] of [
    ["100 targets, a night, new options", { targets: 100, nights: 1, fresh: true }],
    ["100 targets, a night", { targets: 100, nights: 1 }],
    ["1,000 targets, a night", { targets: 1000, nights: 1 }],
    ["100 targets, 30 nights", { targets: 100, nights: 30 }],
  ]) {
    const ours = () => timePlans(server.url, size);
    row(name, ...(await compare(ours, () => peer.time("window", TURN_SECONDS))));
  }
  peer.close();
  await server.stop();
}
