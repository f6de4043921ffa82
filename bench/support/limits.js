// Grids, a data store and requests at the service's stated limits.
import { gzipSync } from "node:zlib";
import { writeFits } from "../../dist/fits/write.js";
import { demoGridFiles } from "../../dist/index.js";
import { tarOf } from "../../dist/store/pack-tar.js";
import { gridFiles } from "../../test/support/grids.js";
import { evenEdges, makeIrf } from "../../test/support/irfs.js";
import { range } from "../../test/support/numbers.js";
import { eventTables, hours, indexFiles, irfTables } from "../../test/support/runs.js";

const MIB = 1024 * 1024;
const RUNS = 50_000;
const AXES = [..."abcdef"];
const ROOTS = [2, 3, 5, 7, 11, 13].map(Math.sqrt);

function flatGrid(points) {
  const aeff = makeIrf("AEFF_2D", () => 1e4, {
    edges: { energy_true: evenEdges(1, 2, 20), offset: evenEdges(0, 5, 3) },
  });
  return gridFiles(points.map((point) => [Object.fromEntries(point.map((value, k) => [AXES[k], value])), { aeff }]));
}

export const limitGrids = () => ({
  demo: demoGridFiles("demo"),
  lattice: flatGrid(range(10_000).map((node) => range(4).map((k) => Math.floor(node / 10 ** k) % 10))),
  scattered: flatGrid(range(600).map((node) => ROOTS.map((root) => ((node + 1) ** 2 * root) % 1))),
});

/** Every run has the same file. */
export function limitStore() {
  const ids = range(RUNS).map((k) => k + 1);
  const tables = irfTables(30);
  const hdus = ids.flatMap((id) =>
    ["aeff", "edisp", "psf"].map((type, k) => [id, type, ".", "irfs.fits", tables[k].name]),
  );
  const runs = { OBS_ID: ids, ZEN_PNT: ids.map((id) => 20 + (id % 3000) / 100) };
  return { ...indexFiles(runs, hdus), "irfs.fits": writeFits(tables) };
}

function eventFile(bytes) {
  const [events, gti] = eventTables([[hours(22), hours(22.5)]]);
  const rows = Math.floor(bytes / 16);
  const columns = events.columns.map((column) => ({
    ...column,
    values: new Float64Array(rows).fill(column.values[0]),
  }));
  return writeFits([{ ...events, rows, columns }, gti]);
}

const list = (count, note = "") => range(count).map((k) => ({ obs_id: k + 1, zenith: 20 + (30 * k) / count, note }));
const csv = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n");
const json = (data) => Buffer.from(JSON.stringify(data));

/** `[name, path, {method, body, status, times}]` for each route. */
export async function limitRequests(grids) {
  const demo = "/v1/grids/demo";
  const night = "ra=83.63&dec=22.01&start=2025-01-01T20:00Z&stop=2025-01-02T04:00Z";
  // Near the pole, a target stays within the grid for a whole day.
  const day = "ra=0&dec=89&start=2025-01-01T00:00Z&stop=2025-01-02T00:00Z&extrapolation=nearest";
  const energies = range(1000).map((k) => (0.1 + k / 100).toFixed(2));
  const beyond = `${AXES.map((name) => `${name}=1.05`).join("&")}&extrapolation=visible-edges`;
  const events = eventFile(250 * MIB);
  const [head, tail] = ['--b\r\ncontent-disposition: form-data; name="f"; filename="f"\r\n\r\n', "\r\n--b--\r\n"];
  const form = { headers: { "content-type": "multipart/form-data; boundary=b" }, times: 5 };
  const runs = Buffer.from(csv(list(RUNS, "x".repeat(600))));
  const wide = `zenith${range(999)
    .map((k) => `,c${k}`)
    .join("")}\n${`30${",11".repeat(999)}\n`.repeat(11_000)}`;
  const ecsv = `# %ECSV 1.0\n# ---\n# datatype: [{name: zenith}]\n# meta:\n${range(15_000)
    .map((k) => `#   k${k}: 1\n`)
    .join("")}zenith\n30\n`;
  const targets = csv(range(10_000).map((k) => ({ name: k, ra: (k * 0.036).toFixed(3), dec: 20, flux_crab: 1 })));
  const upload = [];
  for await (const piece of tarOf(Object.entries(grids.scattered).map(([name, bytes]) => [name, Buffer.from(bytes)])))
    upload.push(piece);
  return [
    ["event files, 5 of 250 MiB", `${demo}/dl3`, { body: events, times: 5 }],
    ["the same, gzipped", `${demo}/dl3`, { body: gzipSync(events, { level: 1 }), times: 5 }],
    [
      "the same, as forms",
      `${demo}/dl3`,
      { body: Buffer.concat([Buffer.from(head), events, Buffer.from(tail)]), ...form },
    ],
    ["catalogue", "/v1/grids"],
    ["grid of 10,000 nodes", "/v1/grids/lattice"],
    ["revisions", "/v1/grids/lattice/revisions"],
    ["IRFs in 4 axes", "/v1/grids/lattice/irfs?a=1.5&b=2.5&c=3.5&d=4.5&method=linear"],
    ["IRFs beyond a hull in 6 axes", `/v1/grids/scattered/irfs/aeff?${beyond}`],
    ["validation, 10,000 nodes", "/v1/grids/lattice/validation"],
    ["validation, 6 axes", "/v1/grids/scattered/validation"],
    ["IRFs of 24 h", `${demo}/irfs?${day}`],
    ["intervals of 8 h", `${demo}/intervals?${night}&tolerance=0.005`, { times: 2 }],
    ["track, 2,000 samples", `${demo}/track?${night}&step=15`],
    ["performance, 1,000 energies", `${demo}/performance?${day}&energy=${energies}`],
    ["sweep, 100 steps", `${demo}/performance/sweep?sweep_steps=100&energy=${energies}`],
    ["sweep in 6 axes", `/v1/grids/scattered/performance/sweep?sweep_steps=100&${beyond.slice(7)}`],
    ["evaluate", `${demo}/evaluate/edisp?${day}&energy=${energies}&migra=${energies.slice(0, 100)}&offset=1`],
    ["counts", `${demo}/counts?${day}&livetime=3600&flux_amplitude=3e-11&spectral_index=2.5`],
    ["ARF", `${demo}/ogip/arf?${day}`],
    ["RMF", `${demo}/ogip/rmf?${day}`],
    ["sensitivity", `${demo}/sensitivity?${day}&livetime=180000`],
    ["detection", `${demo}/detection?${night}&flux_crab=0.01`],
    ["plan, 10,000 targets", `${demo}/plan?start=2025-01-01T12:00Z&stop=2025-01-02T12:00Z`, { body: targets }],
    ["50,000 runs, 30 MiB of CSV", `${demo}/runs`, { body: runs }],
    ["50,000 runs, 30 MiB of JSON", `${demo}/runs`, { body: json(list(RUNS, "x".repeat(580))) }],
    ["11 million empty rows, gzipped", `${demo}/runs`, { body: gzipSync(`[${"{},".repeat(11e6)}{}]`), status: 413 }],
    ["11 million cells", `${demo}/runs`, { body: Buffer.from(wide), status: 413 }],
    ["ECSV with 15,000 keywords", `${demo}/runs`, { body: ecsv }],
    ["groups of 50,000 runs", `${demo}/groups?bins=zenith:0:30:60`, { body: runs }],
    ["clusters of 1,000 runs", `${demo}/groups?clusters=5`, { body: csv(list(1000)) }],
    ["data store of 50,000 runs, first use", "/v1/data-stores"],
    ["its runs", `/v1/data-stores/runs/runs?limit=${RUNS}`],
    ["a run's own IRFs", "/v1/data-stores/runs/runs/1/irfs"],
    ["its runs as an archive", `${demo}/runs?store=runs&format=datastore`],
    ["its groups", `${demo}/groups?store=runs&bins=zenith:0:30:60`],
    ["its groups, by own IRFs", "/v1/data-stores/runs/groups?bins=zenith:0:30:60"],
    ["upload, 600 nodes in 6 axes", "/v1/grids/spare", { method: "PUT", body: Buffer.concat(upload), status: 201 }],
    ["deletion", "/v1/grids/spare", { method: "DELETE", status: 204 }],
  ];
}
