// A sensitivity curve and a night's plan over HTTP, beside gammapy, which neither interpolates nor finds the windows.
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { range } from "../test/support/numbers.js";
import { seeded } from "../test/support/random.js";
import { drive, quantile } from "./support/client.js";
import { peerPython, spawnPython } from "./support/python.js";
import { freshZenith, hasData, serve, table, times, writeGrids, zenithGrids } from "./support/setup.js";

const SECONDS = 2;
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

/** Each plan is for other nights. With `fresh` it also has another offset, so no folded response is at hand. */
async function timePlans(url, { targets, nights, fresh }) {
  const [body, samples, end] = [targetList(targets), [], performance.now() + 1000 * SECONDS];
  while (performance.now() < end || samples.length < 3) {
    const start = NEW_MOON + Math.round(LUNATION * Math.floor(600 * Math.random()));
    const query = `start=${start}&stop=${start + nights}&offset=${fresh ? 0.5 + Math.random() / 100 : 0.5}`;
    const sent = performance.now();
    const reply = await fetch(`${url}/v1/grids/prod5/plan?${query}`, { method: "POST", body });
    const text = await reply.text();
    const ms = performance.now() - sent;
    if (!reply.ok) throw new Error(text);
    samples.push({ ms, windows: JSON.parse(text).targets.flatMap(({ windows }) => windows).length });
  }
  const median = (name) =>
    quantile(
      samples.map((sample) => sample[name]),
      0.5,
    );
  return { ms: median("ms"), windows: median("windows") };
}

export default async function planning() {
  if (!hasData) return;
  const { prod5 } = zenithGrids();
  const manifest = { ...JSON.parse(prod5["grid.yaml"]), site: SITE };
  const root = writeGrids({ prod5: { ...prod5, "grid.yaml": JSON.stringify(manifest) } });
  const file = join(root, "prod5", manifest.templates[0].file);
  const peer = await json(
    spawnPython(peerPython(["gammapy>=2.0", "regions<0.12"]), ["peer_planning.py", file, SECONDS]).stdout,
  );

  const server = await serve(["--grids", root]);
  const row = table("Planning on Prod5, uncached", "request", "windows", "ms", `gammapy ${peer.version}, ms`, "faster");
  const curve = () => `/v1/grids/prod5/sensitivity?zenith=${freshZenith()}&livetime=180000`;
  for (const [name, more] of [
    ["sensitivity at a fixed radius", "&on_radius=0.1"],
    ["sensitivity at the best radii", ""],
  ]) {
    // The compiler's warm-up, in every worker.
    await drive(server.url, () => curve() + more, { seconds: SECONDS, connections: 4 });
    const { median } = await drive(server.url, () => curve() + more, { seconds: SECONDS });
    row(name, "", median, peer.sensitivity, times(peer.sensitivity / median));
  }
  await timePlans(server.url, { targets: 100, nights: 1, fresh: true });
  for (const [name, size] of [
    ["100 targets, a night, new options", { targets: 100, nights: 1, fresh: true }],
    ["100 targets, a night", { targets: 100, nights: 1 }],
    ["1,000 targets, a night", { targets: 1000, nights: 1 }],
    ["100 targets, 30 nights", { targets: 100, nights: 30 }],
  ]) {
    const { ms, windows } = await timePlans(server.url, size);
    row(name, windows, ms, windows * peer.window, times((windows * peer.window) / ms));
  }
  await server.stop();
}
