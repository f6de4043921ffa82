import { Command } from "commander";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { IrfError } from "../../base/errors.js";
import { GROUP_PROGRESS, type GroupProgress } from "../../compute/grouping.js";
import { demoStore } from "../../store/demo-store.js";
import { dataStoreFlag, flag } from "../flags.js";
import { askOffline, askService, parseParameters } from "../offline.js";
import { collectWarnings } from "../answers.js";
import { formatByExtension } from "../file-formats.js";
import { printWarnings, reportFailures, writePacked } from "../output.js";
import { withProgress } from "../progress.js";
import { readInput } from "./runs.js";
import { withRequestHelp } from "../request-help.js";

interface Flags {
  out?: string;
  dataStore: string[];
}

const FORMATS = { json: "json", csv: "csv", fits: "fits", tar: "datastore" };

async function ask(folder: string, words: string[], { out, dataStore: dataStores }: Flags): Promise<Readable> {
  const isStore = ["obs-index.fits.gz", "obs-index.fits"].some((name) => existsSync(join(folder, name)));
  const [first] = words;
  const list = first !== undefined && (!first.includes("=") || existsSync(first)) ? first : undefined;
  const query = parseParameters(words.slice(list ? 1 : 0));
  formatByExtension(query, FORMATS, out);
  const request = { path: "/groups", query, dataStores };
  if (list) return askOffline(folder, { ...request, method: "POST", body: await readInput(list) });
  if (query.has("store")) return askOffline(folder, request);
  if (isStore)
    return askService(demoStore, { path: "/v1/data-stores/local/groups", query, dataStores: [`local=${folder}`] });
  throw new IrfError(
    "invalid-parameter",
    `${folder} has no obs-index, so it is no data store; after a grid, name an observation list or give store=NAME`,
  );
}

async function groups(folder: string, words: string[], flags: Flags): Promise<void> {
  let last: GroupProgress | undefined;
  const warnings = collectWarnings();
  await withProgress("groups", async (report) => {
    GROUP_PROGRESS.subscribe((message) => {
      last = message as GroupProgress;
      report(last.done, last.total);
    });
    await writePacked(flags.out, await ask(folder, words, flags));
  });
  printWarnings(warnings());
  const failures = (last?.ungrouped ?? []).map(
    ({ observation, fault }) => `run ${observation.obsId}: ${fault.message}`,
  );
  reportFailures(failures, `${last?.total} runs are in no group`);
}

export const commands: Command[] = [
  withRequestHelp(new Command("groups"), () => "getGroups")
    .description("group runs by their columns or their IRFs, with one IRF for each group")
    .usage("<data-store | grid list | grid store=NAME> [name=value...] [options]")
    .argument("<folder>", "a data store, whose runs bring their own IRFs, or a grid")
    .argument("[request...]", "after a grid an observation list (- is standard input); the route's query parameters")
    .addOption(
      flag(
        "-o, --out <file>",
        "where to write; .json, .csv, .fits or .tar chooses the format (default: standard output)",
      ),
    )
    .addOption(dataStoreFlag())
    .addHelpText(
      "after",
      `
Examples:
  irfserve groups grids/north runs.csv bins=zenith:0:30:60,azimuth:270:90:270 --out groups.tar
  irfserve groups hess-dl3-dr1 range=OBS_ID:33787:47829 available=true clusters=2`,
    )
    .action(groups),
];
