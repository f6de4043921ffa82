import { Command } from "commander";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { IrfError } from "../../base/errors.js";
import { inspectGrid, manifestName, proposeManifest } from "../../grid/load.js";
import { MANIFEST_NAMES } from "../../grid/manifest.js";
import { describeAxes } from "../../grid/point.js";
import { openFolder } from "../../store/folder-files.js";
import { flag } from "../flags.js";
import { gridIdOf } from "../offline.js";
import { printWarnings, writeOutput } from "../output.js";
import { betterAxes, describeBetterAxis } from "../../grid/better-axes.js";

async function init(
  folder: string,
  { force, extrapolate, betterAxes: takeBetter }: Record<string, boolean | undefined>,
): Promise<void> {
  const files = await openFolder(folder);
  const existing = manifestName(files);
  const path = join(folder, existing ?? MANIFEST_NAMES[0]);
  if (existing && !force) throw new IrfError("invalid-parameter", `${path} exists; --force replaces it`);
  const { manifest, warnings } = await proposeManifest(files);
  if (extrapolate) manifest.extrapolation = "auto";
  const write = async (): ReturnType<typeof inspectGrid> => {
    // It is written first, so that a user has something to correct.
    await writeOutput(path, path.endsWith(".json") ? JSON.stringify(manifest, null, 2) : stringify(manifest));
    return inspectGrid(gridIdOf(folder), await openFolder(folder));
  };
  let { grid, remarks } = await write().finally(() => {
    if (existsSync(path)) console.log(`wrote ${path}`);
    printWarnings(warnings);
  });
  let [better] = betterAxes(grid);
  while (takeBetter && better) {
    console.log(describeBetterAxis(better));
    manifest.axes.push(better.axis);
    ({ grid, remarks } = await write());
    [better] = betterAxes(grid);
  }
  if (better) console.log(`${describeBetterAxis(better)}; --force --better-axes takes it`);
  printWarnings([...grid.warnings, ...remarks]);
  console.log(`${grid.nodes.length} nodes over ${describeAxes(grid)}`);
}

const initCommand = new Command("init")
  .description("write a grid.yaml from the headers and names of a folder's FITS files")
  .argument("<grid>", "the grid's folder")
  .addOption(flag("--force", "replace an existing manifest"))
  .addOption(flag("--extrapolate", "answer a little beyond the outermost nodes by default (extrapolation: auto)"))
  .addOption(flag("--better-axes", "add the conditions that lower the error on left-out nodes as axes"))
  .action(init);

export const commands = [initCommand];
