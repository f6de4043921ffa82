import { Command } from "commander";
import { IrfError } from "../../base/errors.js";
import { COMPONENTS } from "../../irf/classes.js";
import { dataStoreFlag, eblFlag, flag } from "../flags.js";
import { askOffline, parseParameters } from "../offline.js";
import { formatByExtension, type FileFormats } from "../file-formats.js";
import { writeAnswer } from "../answers.js";
import { addSpectrum, spectrumFlag } from "../spectrum.js";
import { withRequestHelp } from "../request-help.js";

/** What can be asked for, and its route. */
const ROUTES = new Map<string, string>([
  ["irfs", "/irfs"],
  ...COMPONENTS.map((component): [string, string] => [component, `/irfs/${component}`]),
  ["performance", "/performance"],
  ["sweep", "/performance/sweep"],
  ["counts", "/counts"],
  ["sensitivity", "/sensitivity"],
  ["detection", "/detection"],
  ["arf", "/ogip/arf"],
  ["rmf", "/ogip/rmf"],
  ...COMPONENTS.map((component): [string, string] => [`evaluate/${component}`, `/evaluate/${component}`]),
]);

function formatsOf(what: string, path: string): FileFormats {
  if (path.startsWith("/ogip/")) return { fits: "fits", [what]: "fits" };
  return path.startsWith("/irfs") ? { json: "json", fits: "fits" } : { json: "json", csv: "csv" };
}

async function get(
  folder: string,
  words: string[],
  { out, spectrum, dataStore, ebl }: { out?: string; spectrum?: string; dataStore: string[]; ebl: string[] },
): Promise<void> {
  const [what, ...parameters] = words.length && !words[0].includes("=") ? words : ["irfs", ...words];
  const known = what.toLowerCase();
  const path = ROUTES.get(known);
  if (!path) throw new IrfError("invalid-parameter", `"${what}" is none of ${[...ROUTES.keys()].join(", ")}`);
  const query = await addSpectrum(parseParameters(parameters), spectrum);
  formatByExtension(query, formatsOf(known, path), out);
  await writeAnswer(out, () => askOffline(folder, { path, query, dataStores: dataStore, ebl }));
}

/** Of the route that the words name; the others are found by their names. */
const OPERATIONS: Record<string, string> = { sweep: "getPerformanceSweep", evaluate: "evaluateIrf" };

function operationOf(words: string[]): string {
  const [what] = (words.find((word) => ROUTES.has(word)) ?? "irfs").split("/");
  if ((COMPONENTS as readonly string[]).includes(what)) return "getIrf";
  return OPERATIONS[what] ?? `get${what[0].toUpperCase()}${what.slice(1)}`;
}

const getCommand = withRequestHelp(new Command("get"), operationOf)
  .description("answer one request with no server running")
  .usage("<grid> [what] [name=value...] [options]")
  .argument("<grid>", "the grid's folder")
  .argument(
    "[request...]",
    `one of ${[...ROUTES.keys()].join(", ")} (default: irfs), then the route's query parameters`,
  )
  .addOption(
    flag(
      "-o, --out <file>",
      "where to write; its extension chooses the format, and .gz packs it (default: standard output)",
    ),
  )
  .addOption(spectrumFlag())
  .addOption(dataStoreFlag())
  .addOption(eblFlag())
  .addHelpText("after", "\nExample:\n  irfserve get grids/north edisp zenith=31.5 method=quantile --out edisp.fits")
  .action(get);

export const commands = [getCommand];
