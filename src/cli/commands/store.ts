import { Command } from "commander";
import { IrfError } from "../../base/errors.js";
import { openFolder } from "../../store/folder-files.js";
import { openStore } from "../../store/open-store.js";
import { prune } from "../../store/prune.js";
import { flag, integerFlag } from "../flags.js";
import { gridIdOf, quietService } from "../offline.js";
import { printWarnings } from "../output.js";
import { s3EndpointFlag, tokenFlag } from "../service-flags.js";

const DAY_MS = 86_400_000;

interface PushFlags {
  to: string;
  id?: string;
  ifMatch?: string;
  writeToken?: string;
  s3Endpoint?: string;
}

interface PruneFlags {
  grids: string;
  s3Endpoint?: string;
  keep: number;
  olderThan: number;
  dryRun?: boolean;
}

async function push(folder: string, { to, id = gridIdOf(folder), ifMatch, ...flags }: PushFlags): Promise<void> {
  const files = await openFolder(folder);
  const { created, grid } = /^https?:\/\//i.test(to)
    ? await (await import("../send-grid.js")).sendGrid(to, id, files, flags.writeToken, ifMatch)
    : await quietService(await openStore(to, flags.s3Endpoint)).publisher.put(id, files, {
        ifMatch: ifMatch === undefined ? undefined : [ifMatch],
      });
  printWarnings(grid.warnings);
  console.log(`${id}: ${created ? "created" : "stored"}; ${grid.node_count} nodes; revision ${grid.revision}`);
}

async function pruneStore(only: string | undefined, { keep, dryRun = false, ...flags }: PruneFlags): Promise<void> {
  const store = await openStore(flags.grids, flags.s3Endpoint);
  // Also refuses a store that is not there, which would otherwise look like an empty one.
  const grids = await store.scan(only);
  if (only !== undefined && !grids.has(only)) throw new IrfError("not-found", `there is no grid "${only}"`);
  const storedBefore = Date.now() - flags.olderThan * DAY_MS;
  const { revisions, leftovers } = await prune(store.backend, { only, keep, storedBefore, dryRun });
  const verb = dryRun ? "would remove" : "removed";
  for (const { id, revision } of revisions) console.log(`${id}: ${verb} revision ${revision}`);
  console.log(`${verb} ${revisions.length} old revisions and ${leftovers} left-over uploads`);
}

const pushCommand = new Command("push")
  .description("check a grid and upload it to a service, or straight into a store")
  .argument("<dir>", "the grid's folder")
  .addOption(
    flag("--to <target>", "a service's URL, a store's folder or s3://bucket/prefix").default("http://127.0.0.1:8080"),
  )
  .addOption(flag("--id <id>", "the grid's ID (default: the folder's name)"))
  .addOption(flag("--if-match <revision>", "replace the grid only if it is still at this revision"))
  .addOption(tokenFlag("--write-token <token>", "the service's write token"))
  .addOption(s3EndpointFlag())
  .action(push);

const pruneCommand = new Command("prune")
  .description("remove old revisions from a store, for good; current ones and hand-made folders are never touched")
  .argument("[grid]", "only this grid")
  .addOption(flag("--grids <store>", "the store's folder, or s3://bucket/prefix").makeOptionMandatory())
  .addOption(s3EndpointFlag())
  .addOption(integerFlag("--keep <count>", "keep this many of each grid's newest old revisions", 0))
  .addOption(integerFlag("--older-than <days>", "keep revisions that were stored within this many days", 0))
  .addOption(flag("--dry-run", "only say what would be removed"))
  .action(pruneStore);

export const commands: Command[] = [pushCommand, pruneCommand];
