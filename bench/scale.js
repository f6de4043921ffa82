// The cost of a request, of loading and of memory against the number of nodes.
import { readTemplateFiles } from "../dist/grid/template-file.js";
import { demoIrfs, filesInMemory, loadGrid } from "../dist/index.js";
import { buildSpace, locate } from "../dist/interpolation/geometry/space.js";
import { gridFiles } from "../test/support/grids.js";
import { range } from "../test/support/numbers.js";
import { seeded } from "../test/support/random.js";
import { drive, quantile } from "./support/client.js";
import { residentMb, serve, table, times, writeGrids } from "./support/setup.js";

const SPANS = { zenith: [0, 60], azimuth: [0, 180], nsb: [1, 3], muoneff: [0.8, 1], haze: [0, 1] };

const pointAt = (shares) =>
  Object.fromEntries(
    Object.entries(SPANS)
      .slice(0, shares.length)
      .map(([name, [low, high]], k) => [name, low + shares[k] * (high - low)]),
  );

/** The demo model knows the first three axes. */
function filesAt(shares) {
  const known = new Map();
  const irfsAt = (own) => {
    const key = own.slice(0, 3).join();
    if (!known.has(key)) known.set(key, demoIrfs(pointAt(own.slice(0, 3))));
    return known.get(key);
  };
  return gridFiles(shares.map((own) => [pointAt(own), irfsAt(own)]));
}

const lattice = (sizes) =>
  sizes.reduce((all, size) => all.flatMap((node) => range(size).map((step) => [...node, step / (size - 1)])), [[]]);

/** The corners of the box, then random nodes in it. */
const scattered = (dimension, count, random) =>
  range(count).map((node) => range(dimension).map((k) => (node < 2 ** dimension ? (node >> k) & 1 : random.next())));

/** Ten nodes in five axes, whose hull holds the box from 0 to 0.2. */
const TEN_NODES = [
  range(5).map(() => 0),
  ...range(5).map((corner) => range(5).map((k) => Number(k === corner))),
  ...range(4).map((corner) => range(5).map((k) => Number(k !== corner))),
];
const LARGE_LATTICE = [5, 5, 5, 4, 4];

async function cpuMs(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** Print a row for each layout, the first of which the others are compared with. Points lie within `extent` of the box. */
async function requestCosts(row, layouts, extent, random) {
  const dimension = layouts[0][0].length;
  const served = [];
  for (const shares of layouts) {
    const root = writeGrids({ grid: filesAt(shares) });
    const start = performance.now();
    const server = await serve(["--grids", root, "--cache-mb", "0"]);
    const ready = (performance.now() - start) / 1000;
    served.push({ count: shares.length, server, ready, resident: residentMb(server.child.pid), aeff: [], edisp: [] });
  }
  for (let round = 0; round < 25; round++) {
    for (const entry of served) {
      for (const component of ["aeff", "edisp"]) {
        const path = () =>
          `/v1/grids/grid/irfs/${component}?format=fits&${new URLSearchParams(pointAt(range(dimension).map(() => extent * random.next())))}`;
        entry[component].push((await drive(entry.server.url, path, { seconds: 0.08 })).median);
      }
    }
  }
  for (const entry of served) {
    // The first 10 turns are the warm-up. A ratio is the median of the turns' own.
    const costs = ["aeff", "edisp"].flatMap((component) => {
      const [own, least] = [entry, served[0]].map((each) => each[component].slice(10));
      return [own, own.map((ms, turn) => ms / least[turn])].map((values) => quantile(values, 0.5));
    });
    row(dimension, entry.count, entry.ready, entry.resident, ...costs);
    await entry.server.stop();
  }
}

const requestTable = (what) =>
  table(
    `${what}: median ms of an uncached FITS request, and its ratio to that on 10 nodes`,
    ...["axes", "nodes", "ready, s", "resident, MiB", "AEFF", "", "EDISP", ""],
  );

export async function latticeRequests() {
  await requestCosts(requestTable("A lattice of demo templates"), [TEN_NODES, lattice(LARGE_LATTICE)], 0.2, seeded(7));
}

export async function latticeLoading() {
  const files = filesInMemory(filesAt(lattice(LARGE_LATTICE)));
  const templates = files.names.filter((name) => name.endsWith(".fits"));
  const row = table("A lattice of 2,000 demo templates in five axes: CPU seconds", "reading", "loading", "");
  const turns = [];
  for (let turn = 0; turn < 3; turn++)
    turns.push([
      await cpuMs(() => readTemplateFiles(files, templates, {})),
      await cpuMs(() => loadGrid("grid", files)),
    ]);
  const [reading, loading] = [0, 1].map((side) => Math.min(...turns.map((turn) => turn[side])) / 1000);
  row(reading, loading, times(loading / reading));
}

export async function locating() {
  const random = seeded(7);
  const modes = ["none", "nearest", "simplex", "visible-edges"];
  const row = table("Geometry alone: CPU ms", "layout", "axes", "nodes", "building", "inside", ...modes.slice(1));
  const cloud = (dimension, count) => range(count).map(() => range(dimension).map(random.next));
  const layouts = [
    ["lattice", lattice(LARGE_LATTICE)],
    ["lattice with 5% holes", lattice(LARGE_LATTICE).filter(() => random.next() > 0.05)],
    ...[
      [3, 1000],
      [6, 600],
      [3, 10_000],
      [5, 10_000],
      [6, 5000],
    ].map((size) => ["scattered", cloud(...size)]),
  ];
  for (const [name, nodes] of layouts) {
    const axes = nodes[0].map((_, k) => ({ name: `x${k}` }));
    let space;
    const costs = [await cpuMs(() => (space = buildSpace(axes, nodes)))];
    for (const mode of modes) {
      const ask = () => {
        const point = axes.map((_, k) => (k === 0 && mode !== "none" ? 1.1 : random.between(0.2, 0.8)));
        try {
          locate(space, point, mode);
        } catch (error) {
          if (error.code !== "outside-grid") throw error;
        }
      };
      range(300).forEach(ask);
      costs.push((await cpuMs(() => range(300).forEach(ask))) / 300);
    }
    row(name, axes.length, nodes.length, ...costs);
  }
}

export default async function scale() {
  const random = seeded(7);
  const row = requestTable("Scattered demo templates");
  for (const dimension of [2, 3])
    await requestCosts(
      row,
      [10, 100, 1000].map((count) => scattered(dimension, count, random)),
      1,
      random,
    );
  await latticeRequests();
  await latticeLoading();
  await locating();
}
