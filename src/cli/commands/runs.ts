import { Command } from "commander";
import { readFile } from "node:fs/promises";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { IrfError } from "../../base/errors.js";
import { MAX_RUNS } from "../../lists/run-list.js";
import { RUN_PROGRESS, type RunProgress } from "../../compute/run-batches.js";
import { demoStore } from "../../store/demo-store.js";
import { fileError } from "../../store/folder-files.js";
import { dataStoreFlag, eblFlag, flag } from "../flags.js";
import { askOffline, askService, parseParameters, type OfflineRequest } from "../offline.js";
import { collectWarnings, writeAnswer } from "../answers.js";
import { formatByExtension, requireFormat, type FileFormats } from "../file-formats.js";
import { printWarnings, reportFailures, writePacked } from "../output.js";
import { withProgress } from "../progress.js";
import { withRequestHelp } from "../request-help.js";
import { writeStore } from "../write-store.js";

export interface Flags {
  out?: string;
  dataStore: string[];
  ebl?: string[];
}

export const TABLE_FORMATS = { json: "json", csv: "csv" };
export const TABLE_OUT = "; .json or .csv chooses the format, and .gz packs it";
const FORMATS = { ...TABLE_FORMATS, ndjson: "ndjson", tar: "datastore" };

export function readInput(path: string): Promise<Uint8Array> {
  return path === "-" ? buffer(process.stdin) : readFile(path).catch((error) => Promise.reject(fileError(error, path)));
}

/** Write a route's list under a progress bar, and report the items that failed, as "3 of 10 `failed`". */
export async function writeList(
  folder: string,
  request: OfflineRequest,
  { out, dataStore, ebl }: Flags,
  formats: FileFormats | "store",
  failed: string,
): Promise<void> {
  if (formats !== "store") formatByExtension(request.query, formats, out);
  const failures: string[] = [];
  const warnings = collectWarnings();
  let done = 0;
  await withProgress(request.path.slice(1), async (report) => {
    RUN_PROGRESS.subscribe((message) => {
      const { total, failure } = message as RunProgress;
      if (failure) failures.push(failure);
      report(++done, total);
    });
    const ask = (): Promise<Readable> => askOffline(folder, { ...request, dataStores: dataStore, ebl });
    await (formats === "store" ? writeStore(out, ask) : writePacked(out, await ask()));
  });
  printWarnings(warnings());
  reportFailures(failures, `${done} ${failed}; the output gives each one's cause`);
}

function writeRuns(folder: string, request: OfflineRequest, flags: Flags): Promise<void> {
  return writeList(folder, request, flags, FORMATS, "runs have no IRFs");
}

async function runs(folder: string, words: string[], flags: Flags): Promise<void> {
  const [list] = words;
  if (words.some(namesStore)) return writeRuns(folder, { path: "/runs", query: parseParameters(words) }, flags);
  if (list === undefined) throw new IrfError("invalid-parameter", "name an observation list, or give store=NAME");
  const query = parseParameters(words.slice(1));
  return writeRuns(folder, { method: "POST", path: "/runs", query, body: await readInput(list) }, flags);
}

async function dl3(folder: string, file: string, words: string[], flags: Flags): Promise<void> {
  if ([file, ...words].some(namesStore))
    return writeList(
      folder,
      { path: "/dl3", query: parseParameters([file, ...words]) },
      flags,
      "store",
      "runs were left out",
    );
  const { out, dataStore } = flags;
  requireFormat("fits", out);
  const request = { path: "/dl3", query: parseParameters(words), body: await readInput(file), dataStores: dataStore };
  await writeAnswer(out, () => askOffline(folder, { ...request, method: "POST" }));
}

async function track(folder: string, words: string[], { out, dataStore: dataStores, ebl }: Flags): Promise<void> {
  const query = parseParameters(words);
  formatByExtension(query, TABLE_FORMATS, out);
  await writeAnswer(out, () => askOffline(folder, { path: "/track", query, dataStores, ebl }));
}

async function next(folder: string, words: string[], { out, dataStore: dataStores }: Flags): Promise<void> {
  requireFormat("json", out);
  const listed = words.length > 0 && !words[0].includes("=");
  const request = { path: "/next-points", query: parseParameters(words.slice(Number(listed))), dataStores };
  const posted = listed ? { method: "POST" as const, body: await readInput(words[0]) } : {};
  await writeAnswer(out, () => askOffline(folder, { ...request, ...posted }));
}

async function select(folder: string, words: string[], { out }: Flags): Promise<void> {
  requireFormat("json", out);
  const query = parseParameters(words);
  if (!query.has("limit")) query.set("limit", String(MAX_RUNS));
  const request = { path: "/v1/data-stores/local/runs", query, dataStores: [`local=${folder}`] };
  await writeAnswer(out, () => askService(demoStore, request));
}

const namesStore = (word: string): boolean => word.startsWith("store=");

function operationOf(command: string, words: string[]): string {
  const posts =
    command === "plan" || (["runs", "dl3"].includes(command) && words.length > 1 && !words.some(namesStore));
  return `${posts ? "post" : "get"}${command[0].toUpperCase()}${command.slice(1)}`;
}

/** `operand` comes between the grid and the route's query parameters. */
export function gridCommand(
  name: string,
  description: string,
  out: string,
  example: string,
  operand?: [string, string],
): Command {
  const command = new Command(name).description(description).argument("<grid>", "the grid's folder");
  if (operand) command.argument(...operand);
  return withRequestHelp(command, (words) => operationOf(name, words))
    .argument("[request...]", "the route's query parameters, as name=value")
    .addOption(flag("-o, --out <file>", `where to write${out} (default: standard output)`))
    .addOption(dataStoreFlag())
    .addHelpText("after", `\nExample:\n  irfserve ${name} grids/north ${example}`);
}

const LIST_OUT = "; .json, .ndjson, .csv or .tar chooses the format, and .gz packs it";
const NIGHT = "ra=83.633 dec=22.014 start=2025-01-01T21:00Z stop=2025-01-02T03:00Z";

export const commands: Command[] = [
  gridCommand(
    "runs",
    "IRFs for each run of an observation list (- is standard input), or of store=NAME",
    LIST_OUT,
    "runs.csv --out irfs.tar",
  )
    .usage("<grid> <list | store=NAME> [name=value...] [options]")
    .action(runs),
  gridCommand("intervals", "split a run into intervals of stable response", LIST_OUT, `${NIGHT} tolerance=0.05`).action(
    (folder: string, words: string[], flags: Flags) =>
      writeRuns(folder, { path: "/intervals", query: parseParameters(words) }, flags),
  ),
  gridCommand("track", "a target's zenith, energy threshold and Moon through a night", TABLE_OUT, NIGHT)
    .addOption(eblFlag())
    .action(track),
  gridCommand(
    "dl3",
    "put the grid's IRFs into an event file, or into a copy of a data store",
    "; for a file .gz packs it, and a data store needs a new folder or a .tar",
    "events.fits --out run.fits\n  irfserve dl3 grids/north store=crab step=5min --data-store crab=DIR --out light-curve",
    ["<events>", "a DL3 file, plain or gzipped (- is standard input); or store=NAME"],
  ).action(dl3),
  gridCommand("next", "where to simulate next, for the whole grid or for a list of runs", "", "runs.csv gh_eff=0.7")
    .usage("<grid> [list] [name=value...] [options]")
    .action(next),
  withRequestHelp(new Command("select"), () => "listDataStoreRuns")
    .description("list and select a data store's runs")
    .argument("<data-store>", "the folder with hdu-index and obs-index")
    .argument("[request...]", "the route's query parameters, as name=value")
    .addOption(flag("-o, --out <file>", "where to write (default: standard output)"))
    .addHelpText("after", "\nExample:\n  irfserve select hess-dl3-dr1 ra=83.633 dec=22.014 radius=2 range=ZEN_PNT::50")
    .action(select),
];
