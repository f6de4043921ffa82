import { Command } from "commander";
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

async function init(folder: string, { force, extrapolate }: { force?: boolean; extrapolate?: boolean }): Promise<void> {
  const files = await openFolder(folder);
  const existing = manifestName(files);
  const path = join(folder, existing ?? MANIFEST_NAMES[0]);
  if (existing && !force) throw new IrfError("invalid-parameter", `${path} exists; --force replaces it`);
  const { manifest, warnings } = await proposeManifest(files);
  if (extrapolate) manifest.extrapolation = "auto";
  await writeOutput(path, path.endsWith(".json") ? JSON.stringify(manifest, null, 2) : stringify(manifest));
  console.log(`wrote ${path}`);
  printWarnings(warnings);
  // It is written first, so that a user has something to correct.
  const { grid, remarks } = await inspectGrid(gridIdOf(folder), await openFolder(folder));
  printWarnings([...grid.warnings, ...remarks]);
  console.log(`${grid.nodes.length} nodes over ${describeAxes(grid)}`);
}

const initCommand = new Command("init")
  .description("write a grid.yaml from the headers and names of a folder's FITS files")
  .argument("<grid>", "the grid's folder")
  .addOption(flag("--force", "replace an existing manifest"))
  .addOption(flag("--extrapolate", "answer a little beyond the outermost nodes by default (extrapolation: auto)"))
  .action(init);

export const commands = [initCommand];
