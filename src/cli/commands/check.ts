import { Command } from "commander";
import { IrfError } from "../../base/errors.js";
import { componentsOf, gridWarnings } from "../../grid/grid.js";
import { inspectGrid } from "../../grid/load.js";
import { describeAxes } from "../../grid/point.js";
import { DataStores } from "../../data-stores/registry.js";
import { FolderStore } from "../../store/folder-store.js";
import { dataStoreFlag } from "../flags.js";
import { printWarnings } from "../output.js";

async function check(folder: string, { dataStore }: { dataStore: string[] }): Promise<void> {
  const store = new FolderStore(folder);
  const dataStores = new DataStores(dataStore);
  const ids = await store.list();
  if (!ids.length) throw new IrfError("invalid-grid", `${folder} holds no grid.yaml, no FITS file and no grid folder`);
  for (const id of ids) {
    try {
      const { grid, remarks } = await inspectGrid(id, await dataStores.attach(await store.open(id)));
      console.log(
        `${id}: ok; ${grid.nodes.length} nodes over ${describeAxes(grid)}; ${componentsOf(grid).join(", ")}; revision ${grid.revision}`,
      );
      printWarnings([...gridWarnings(grid), ...remarks], (line: string) => console.log(`  ${line}`));
    } catch (error) {
      if (!(error instanceof IrfError)) throw error;
      console.log(`${id}: error: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

const checkCommand = new Command("check")
  .description("say what is wrong with a grid, or with each grid in a folder")
  .argument("<dir>", "a grid's folder, or a folder of grids")
  .addOption(dataStoreFlag())
  .action(check);

export const commands = [checkCommand];
