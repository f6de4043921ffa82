// Real templates are left out of a grid and estimated from the others, by the service and by pyirf. The run fails if a
// row is worse than its bound. The errors are computed in Python, with none of the service's code.
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { readFits } from "../dist/index.js";
import { readCondition } from "../dist/irf/gadf/position.js";
import { DATA, dataFiles, readData } from "../test/support/data.js";
import { printCoverage } from "./accuracy/coverage.js";
import { SETS } from "./accuracy/sets.js";
import { peerPython, spawnPython } from "./support/python.js";
import { hasData, serve, table, writeGrids } from "./support/setup.js";

async function locate({ file, point }, axes) {
  const hdus = point ? undefined : await readFits(readData(file));
  point ??= Object.fromEntries(axes.map((axis) => [axis, readCondition(hdus, axis)]));
  return { file, path: join(DATA, file), point };
}

function gridFolder(templates, { axes, hdus }) {
  const files = dataFiles(templates.map(({ file }) => file));
  const listed = Object.keys(files).map((file, k) => ({ file, point: templates[k].point }));
  return { ...files, "grid.yaml": JSON.stringify({ axes: axes.map((name) => ({ name })), templates: listed, hdus }) };
}

/** The grids to serve, and the rows for accuracy/score.py. */
async function prepare() {
  const [grids, rows, sets] = [{}, [], []];
  for (const set of SETS) {
    const located = (nodes) => Promise.all(nodes.map((node) => locate(node, set.axes)));
    const trials = [];
    for (const { templates, truths } of set.trials) {
      const grid = `trial${Object.keys(grids).length}`;
      trials.push({ grid, templates: await located(templates), truths: await located(truths) });
      grids[grid] = gridFolder(trials.at(-1).templates, set);
    }
    sets.push({ ...set, trials });
    for (const [component, bound] of Object.entries(set.bounds)) rows.push({ ...set, component, bound, trials });
  }
  return { grids, rows, sets };
}

async function score(url, rows) {
  const child = spawnPython(peerPython(["pyirf>=0.13"]), ["accuracy/score.py"]);
  child.stdin.end(JSON.stringify({ url, rows }));
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  if (status !== 0) throw new Error("accuracy/score.py failed");
  return JSON.parse(output);
}

const shown = (error) => error?.toFixed(4) ?? "fails";

function printMean(peer, ratios) {
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(`\nError over ${peer}, geometric mean of ${ratios.length} rows: ${mean.toFixed(2)}`);
}

function printInside(rows, version) {
  const columns = ["set", "component", "`auto`", "bound", "pyirf", "pyirf, tuned", "tuned as"];
  const print = table(`Mean error on templates that were left out, beside pyirf ${version}`, ...columns);
  for (const { name, component, bound, ours, pyirf, tuned, tuning } of rows)
    print(name, component.toUpperCase(), ...[ours, bound, pyirf, tuned].map(shown), tuning ?? "");
  for (const [peer, name] of Object.entries({ pyirf: "pyirf's", tuned: "tuned pyirf's" }))
    printMean(
      name,
      rows.filter((row) => row[peer]).map((row) => row.ours / row[peer]),
    );
}

function printBeyond(rows) {
  const print = table("Beyond the outermost node", "set", "component", "`auto`", "bound", "`simplex`", "`nearest`");
  for (const { name, component, bound, ours, simplex, nearest } of rows)
    print(name, component.toUpperCase(), ...[ours, bound, simplex, nearest].map(shown));
  printMean(
    "the better of the two",
    rows.map(({ ours, simplex, nearest }) => ours / Math.min(simplex, nearest)),
  );
}

export default async function accuracy() {
  if (!hasData) throw new Error("the score needs the real IRF files; `npm run data` fetches them");
  const { grids, rows, sets } = await prepare();
  const server = await serve([
    "--grids",
    writeGrids(Object.fromEntries(rows.flatMap(({ trials }) => trials.map(({ grid }) => [grid, grids[grid]])))),
  ]);
  const { version, scores } = await score(server.url, rows).finally(() => server.stop());

  const scored = rows.map((row, k) => ({ ...row, ...scores[k] }));
  printInside(
    scored.filter(({ beyond }) => !beyond),
    version,
  );
  printBeyond(scored.filter(({ beyond }) => beyond));
  await printCoverage(sets, grids);
  for (const { name, component } of scored.filter(({ ours, bound }) => ours === null || ours > bound)) {
    console.error(`Worse than its bound: ${name}, ${component}`);
    process.exitCode = 1;
  }
}
