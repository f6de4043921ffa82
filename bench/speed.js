// One estimate, in process and as a whole uncached request, beside pyirf's bare call.
import { join } from "node:path";
import { estimate, releaseIrf } from "../dist/index.js";
import { gridFrom } from "../test/support/grids.js";
import { drive, quantile } from "./support/client.js";
import { peerPython, startPeer } from "./support/python.js";
import { freshZenith, hasData, serve, table, times, writeGrids, zenithGrids } from "./support/setup.js";

/** Component, our method, and the pyirf method that it is set against. */
const CASES = [
  ["aeff", "auto", "linear"],
  ["aeff", "linear", "linear"],
  ["edisp", "auto", "quantile"],
  ["edisp", "quantile", "quantile"],
  ["edisp", "moment-morph", "moment-morph"],
  // pyirf cannot morph a PSF that has an empty column.
  ["psf", "auto", "quantile"],
  ["psf", "quantile", "quantile"],
];

/** A shared machine's speed drifts, so the sides take short turns, and each ratio is the median of the turns' ratios. */
const TURNS = 7;
const TURN_SECONDS = 0.08;
const WARM_UP_SECONDS = 0.45;

function medianMs(seconds, work) {
  const taken = [];
  for (const end = performance.now() + 1000 * seconds; performance.now() < end;) {
    const start = performance.now();
    work();
    taken.push(performance.now() - start);
  }
  return quantile(taken, 0.5);
}

export default async function speed() {
  const { demo, ...real } = zenithGrids();
  const grids = hasData ? real : { demo };
  const root = writeGrids(grids);
  const [peer, server] = [await startPeer(peerPython(), ["peer.py"]), await serve(["--grids", root])];
  const row = table(
    `Median ms, and how many times faster than pyirf ${peer.version}'s bare call`,
    "grid",
    "component",
    "method",
    "pyirf",
    "in process",
    "",
    "FITS request",
    "",
    "JSON request",
    "",
  );
  for (const [id, files] of Object.entries(grids)) {
    const grid = await gridFrom(files);
    for (const [component, method, peerMethod] of CASES) {
      if (grid.components[component].frame.class === "PSF_3GAUSS") continue;
      const request = async (format, seconds, connections) => {
        const path = () =>
          `/v1/grids/${id}/irfs/${component}?zenith=${freshZenith()}&method=${method}&format=${format}`;
        return (await drive(server.url, path, { seconds, connections })).median;
      };
      const turn = async (seconds, connections = 1) => [
        await peer.time(join(root, id), component, peerMethod, TURN_SECONDS),
        medianMs(seconds, () => releaseIrf(estimate(grid, component, { zenith: freshZenith() }, { method }).irf)),
        await request("fits", seconds, connections),
        await request("json", seconds, connections),
      ];
      // The compiler's warm-up, in every worker.
      await turn(WARM_UP_SECONDS, 4);
      const turns = [];
      while (turns.length < TURNS) turns.push(await turn(TURN_SECONDS));
      const median = (of) => quantile(turns.map(of), 0.5);
      const ours = [1, 2, 3].flatMap((k) => [median((ms) => ms[k]), times(median((ms) => ms[0] / ms[k]))]);
      row(
        id,
        component,
        method,
        median(([ms]) => ms),
        ...ours,
      );
    }
  }
  peer.close();
  await server.stop();
}
