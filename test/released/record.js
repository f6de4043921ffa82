// `node test/released/record.js CHECKOUT NAME` records what a built release offers and stores, into the folder NAME here.
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { writeIrfs } from "../../dist/index.js";
import { gridFiles, writeFolder } from "../support/grids.js";
import { evenEdges, makeIrf } from "../support/irfs.js";
import { startServer } from "../support/process.js";
import { gather, KINDS } from "./facts.js";
import { cliOf, runCliOf } from "./interface.js";
import { readStore } from "./stored.js";

const root = resolve(process.argv[2]);
const target = fileURLToPath(new URL(process.argv[3], import.meta.url));
const cleanUps = [];
const t = { teardown: (clean) => cleanUps.push(clean) };
process.on("exit", () => cleanUps.forEach((clean) => clean()));

/** One line for each member, which keeps the files short and their changes readable. */
function save(name, members) {
  const lines = Object.entries(members).map(([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`);
  writeFileSync(join(target, `${name}.json`), `{\n${lines.join(",\n")}\n}\n`);
}

function irfsAt({ zenith, muoneff = 1 }, gain) {
  const edges = { migra: evenEdges(0.2, 2.2, 10), rad: evenEdges(0, 0.5, 5) };
  const [mean, width] = [gain + zenith / 300, (0.2 + zenith / 400) / muoneff];
  const bell = (x) => Math.exp(-0.5 * (x / width) ** 2);
  return {
    aeff: makeIrf("AEFF_2D", ([bin]) => 1e4 * gain * muoneff * (1 + bin) * (20 + zenith)),
    edisp: makeIrf("EDISP_2D", (_, [, migra]) => bell(migra - mean) / width / Math.sqrt(2 * Math.PI), { edges }),
    psf: makeIrf("PSF_TABLE", (_, [, , rad]) => 2000 * bell(2 * rad), { edges }),
  };
}

function smallGrid(gain, points = [{ zenith: 20 }, { zenith: 40 }], keys = {}) {
  const nodes = points.map((point) => [point, irfsAt(point, gain)]);
  const { "grid.yaml": manifest, ...templates } = gridFiles(nodes, keys);
  const packed = Object.entries(templates).map(([name, bytes]) => [`${name}.gz`, gzipSync(bytes)]);
  return writeFolder(t, { "grid.yaml": manifest.replaceAll(".fits", ".fits.gz"), ...Object.fromEntries(packed) });
}

async function recordStore(store) {
  const named = [20, 40].map((zenith) => [
    `irfs_zen_${zenith}.00.fits.gz`,
    gzipSync(writeIrfs(Object.values(irfsAt({ zenith }, 1)))),
  ]);
  cpSync(writeFolder(t, Object.fromEntries(named)), join(store, "inferred"), { recursive: true });
  cpSync(smallGrid(0.9), join(store, "hand-made"), { recursive: true });
  cpSync(smallGrid(0.8), join(store, "hidden"), { recursive: true });
  const scattered = [10, 50, 28, 45].map((zenith, k) => ({ zenith, muoneff: [0.8, 0.85, 1.2, 1.1][k] }));
  const uploads = [
    ...[1, 1.05, 1.1].map((gain) => ["uploaded", smallGrid(gain)]),
    ["deleted", smallGrid(1.15)],
    ["hidden", smallGrid(1.2)],
    ["scattered", smallGrid(1, scattered)],
    ["lenient", smallGrid(1, undefined, { extrapolation: "auto", normalise: false })],
  ];
  for (const [id, folder] of uploads) await runCliOf(root, "push", folder, "--to", store, "--id", id);
  const server = await startServer(["--grids", store, "--write-token", "a-write-token"], {}, { cli: cliOf(root) });
  await fetch(`${server.url}/v1/grids/deleted`, {
    method: "DELETE",
    headers: { authorization: "Bearer a-write-token" },
  });
  const ids = ["hand-made", "inferred", ...new Set(uploads.map(([id]) => id))];
  const { found, values } = await readStore(server.url, ids).finally(() => server.stop());
  save("revisions", found);
  save("values", values);
}

// Not recursive: a record that exists is never written again.
mkdirSync(target);
for (const [kind, facts] of Object.entries(KINDS)) save(kind, await gather(facts(root, t)));
await recordStore(join(target, "store"));
