import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { demoIrfs } from "../../dist/index.js";
import { dataFiles, hessRun, needsData, prod5 } from "../../test/support/data.js";
import { gridFiles } from "../../test/support/grids.js";
import { startServer } from "../../test/support/process.js";
import { LA_PALMA } from "../../test/support/runs.js";

/** The service as it is deployed: it logs every request, and reading the log costs the benchmark nothing. */
export const serve = (args) => startServer(args, {}, { stdout: "ignore" });

export const hasData = !needsData.skip;

const scratch = mkdtempSync(join(tmpdir(), "irfserve-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Write `{id: files}` into a folder that is removed at exit. */
export function writeGrids(grids) {
  const root = mkdtempSync(join(scratch, "grids-"));
  for (const [id, files] of Object.entries(grids)) {
    mkdirSync(join(root, id));
    for (const [name, content] of Object.entries(files)) writeFileSync(join(root, id, name), content);
  }
  return root;
}

function realGrid(names, zeniths) {
  const files = dataFiles(names);
  const templates = Object.keys(files).map((file, k) => ({ file, point: { zenith: zeniths[k] } }));
  return { ...files, "grid.yaml": JSON.stringify({ site: LA_PALMA, axes: [{ name: "zenith" }], templates }) };
}

/** Three grids along zenith that all cover 21° to 49°; without the real files, only the demo's. */
export function zenithGrids() {
  const demo = gridFiles(
    [0, 20, 35, 45, 55, 65].map((zenith) => [{ zenith }, demoIrfs({ zenith })]),
    { site: LA_PALMA },
  );
  if (!hasData) return { demo };
  return {
    prod5: realGrid(
      [20, 40, 60].map((zenith) => prod5(zenith)),
      [20, 40, 60],
    ),
    hess: realGrid([33794, 33790, 33787].map(hessRun), [7.235, 30.754, 50.42]),
    demo,
  };
}

export const nineProd5 = () =>
  dataFiles([20, 40, 60].flatMap((zenith) => ["North", "Average", "South"].map((azimuth) => prod5(zenith, azimuth))));

/** A zenith that no cache has seen. */
export const freshZenith = () => 21 + 28 * Math.random();

export const residentMb = (pid) => Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;

/** The time that a process's living threads have run, which Linux counts in ns. */
export const cpuMs = (pid) =>
  readdirSync(`/proc/${pid}/task`)
    .map((thread) => parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8")))
    .reduce((total, ns) => total + ns / 1e6, 0);

const shown = (cell) => (typeof cell === "number" ? Number(cell.toPrecision(3)) : cell);

/** Print a Markdown table's head, and return the function that prints a row. */
export function table(title, ...columns) {
  const row = (...cells) => console.log(`| ${cells.map(shown).join(" | ")} |`);
  console.log(`\n${title}\n`);
  row(...columns);
  row(...columns.map(() => "---"));
  return row;
}

export const times = (ratio) => `${shown(ratio)}×`;
