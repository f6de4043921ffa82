// Each command of an installed package, with answers above the size from which buffers are freed by hand.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { writeFits } from "../../dist/fits/write.js";
import { readFits, readIrfs } from "../../dist/index.js";
import { eventTables, hours, indexFiles, untar } from "../support/runs.js";
import { writeFolder } from "../support/grids.js";

const LARGE = 64 * 1024;
const NIGHT = "ra=83.633 dec=22.014 start=2025-01-01T22:00Z stop=2025-01-02T02:00Z";
const RUNS = Array.from({ length: 1000 }, (_, at) => at + 1);

const TEMPLATE_CONFIG = `
simulation: { n_showers: 1000000, energy_min: 0.1, energy_max: 10, spectral_index: -2, max_impact: 300, viewcone_min: 0, viewcone_max: 0 }
point: { zenith: 20 }
cuts: { theta: 0.2 }
bins: { energy: { min: 0.1, max: 10, count: 100 }, migra: { min: 0.1, max: 10, count: 300 }, offset: [0, 1] }`;

function inputs() {
  const events = RUNS.map((at) => `${at / 101 + 0.1},${at / 100 + 0.1},0.1,0.5`);
  return {
    "runs.csv": `OBS_ID,ZEN_PNT\n${RUNS.map((id) => `${id},${20 + id / 50}`).join("\n")}`,
    "events.fits": writeFits(eventTables([[hours(22), hours(22.5)]])),
    "gammas.csv": `true_energy,reco_energy,theta,true_source_fov_offset\n${events.join("\n")}`,
    "targets.csv": `name,ra,dec\n${RUNS.map((id) => `T${id},${id / 3},20`).join("\n")}`,
    "template.yaml": TEMPLATE_CONFIG,
  };
}

/** Leaves the demo grids in `folder`/grids. `serve` is the caller's to try. */
export async function runEveryCommand(t, folder, cli) {
  for (const [name, content] of Object.entries(inputs())) writeFileSync(join(folder, name), content);
  const hdus = RUNS.map((id) => [id, "events", ".", `${id}.fits`, "EVENTS"]);
  const dataStore = writeFolder(t, indexFiles({ OBS_ID: RUNS, ZEN_PNT: RUNS.map(() => 30) }, hdus));
  const tried = new Set(["serve"]);
  const run = (line, ...more) => {
    tried.add(line.split(" ")[0]);
    const options = { cwd: folder, env: { ...process.env, NODE_OPTIONS: "" }, maxBuffer: 1 << 30, stdio: "pipe" };
    return execFileSync(cli, [...line.split(" "), ...more], options);
  };
  const large = (line, ...more) => {
    const printed = run(line, ...more);
    const out = /--out (\S+)/.exec(line)?.[1];
    const bytes = out ? readFileSync(join(folder, out)) : printed;
    const plain = out?.endsWith(".gz") ? gunzipSync(bytes) : bytes;
    t.ok(plain.length > LARGE, `${line}: ${plain.length} bytes`);
    return plain;
  };
  const irfsIn = async (bytes) => Object.keys(readIrfs(await readFits(bytes)).irfs);

  run("demo grids");
  t.match(String(run("check grids")), /demo: ok/);
  t.match(String(run("validate grids/demo")), /best: /);
  t.ok((await irfsIn(large("get grids/demo zenith=31.5 --out irfs.fits"))).includes("edisp"));
  t.ok((await irfsIn(large("get grids/demo zenith=20 --out node.fits.gz"))).includes("edisp"));
  t.match(JSON.parse(large("get grids/demo edisp zenith=31.5")), { component: "edisp" });
  t.equal(JSON.parse(large("runs grids/demo runs.csv")).runs.length, RUNS.length);
  t.ok((await untar(large(`intervals grids/demo ${NIGHT} step=2h --out night.tar`)))["obs-index.fits.gz"]);
  t.equal(JSON.parse(large(`track grids/demo ${NIGHT} step=20`)).samples.length, 721);
  t.match(String(run("sensitivity grids/demo zenith=20 livetime=50h format=csv")), /^zenith,.*,e2dnde,/);
  t.ok(JSON.parse(run(`detection grids/demo ${NIGHT} flux_crab=1`)).livetime > 0);
  const plan = large("plan grids/demo targets.csv start=2025-01-01T12:00Z stop=2025-01-02T12:00Z");
  t.equal(JSON.parse(plan).targets.length, RUNS.length);
  t.ok((await irfsIn(large("dl3 grids/demo events.fits --out run.fits"))).includes("edisp"));
  t.equal(JSON.parse(large("select", dataStore)).total, RUNS.length);
  t.equal(JSON.parse(large("groups grids/demo runs.csv bins=zenith:0:30:60")).groups.length, 2);
  t.ok((await irfsIn(large("template gammas.csv --config template.yaml --out made/t.fits"))).includes("edisp"));
  t.equal(JSON.parse(run("next grids/demo runs.csv")).next_points.length, 3);
  t.match(String(run("sensitivity --help")), /on_radius/);
  t.ok(JSON.parse(large("openapi")).paths["/v1/grids"]);
  t.match(String(run("push grids/demo --to", writeFolder(t))), /demo: created/);
  t.match(String(run("prune --grids grids")), /removed 0/);
  const bare = writeFolder(t, {
    "a.fits": readFileSync(join(folder, "irfs.fits")),
    "b.fits.gz": readFileSync(join(folder, "node.fits.gz")),
  });
  t.match(String(run("init", bare)), /2 nodes over zenith \(20 to 31.5\)/);

  const help = String(run("--help")).split("Commands:")[1];
  const commands = [...help.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name).filter((name) => name !== "help");
  t.same(commands.sort(), [...tried].filter((name) => name !== "--help").sort(), "every command was run");
}
