import { Command } from "commander";
import { createReadStream, type Stats } from "node:fs";
import { mkdir, readFile, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { IrfError, within, rethrowWithin } from "../../base/errors.js";
import { parseYaml } from "../../base/yaml.js";
import { checkTemplateConfig } from "../../events/config.js";
import type { OpenEvents } from "../../events/event-list.js";
import { templateFromEvents } from "../../events/template.js";
import { requireFormat } from "../file-formats.js";
import { flag } from "../flags.js";
import { printWarnings, writePacked } from "../output.js";
import { withProgress, type ReportProgress } from "../progress.js";

async function inputFile(path: string, out: string): Promise<Stats> {
  const file = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw new IrfError("invalid-parameter", `${path} cannot be read (${error.code})`);
  });
  if (file.isDirectory()) throw new IrfError("invalid-parameter", `${path} is a folder, not a file`);
  const target = await stat(out).catch(() => undefined);
  if (file.isFile() && target?.dev === file.dev && target.ino === file.ino)
    throw new IrfError("invalid-parameter", `--out would replace ${path}; choose another name`);
  return file;
}

/** `size` is undefined for a pipe. */
function eventOpener(path: string, size: number | undefined, report: ReportProgress): OpenEvents {
  let passes = 0;
  return async function* (purpose) {
    if (passes++ && size === undefined)
      throw new IrfError(
        "invalid-parameter",
        "gh_efficiency and theta_containment need a file; a pipe is read only once",
      );
    let done = 0;
    for await (const piece of (path === "-" ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      done += piece.length;
      report(done, size, `${purpose}: ${Math.round(done / 1e6)} MB`);
      yield piece;
    }
  };
}

async function template(events: string, options: { config: string; out: string }): Promise<void> {
  const { out } = options;
  requireFormat("fits", out);
  await inputFile(options.config, out);
  const configBytes = await readFile(options.config);
  const config = within(options.config, () => checkTemplateConfig(parseYaml(configBytes)));
  const file = events === "-" ? undefined : await inputFile(events, out);
  const size = file?.isFile() ? file.size : undefined;

  const made = await withProgress("events", (report) =>
    templateFromEvents(eventOpener(events, size, report), config),
  ).catch((error: unknown) => rethrowWithin(events === "-" ? "standard input" : events, error));
  await mkdir(dirname(out), { recursive: true });
  await writePacked(out, made.fits);
  printWarnings(made.warnings);
  const summary = `${Object.keys(made.irfs).join(", ")} from ${made.selected} of ${made.events} events`;
  if (out !== "-") console.log(`wrote ${out}: ${summary}`);
}

const EXAMPLE = `
A config (TeV, m, deg):
  simulation: { n_showers: 12600000, energy_min: 0.2, energy_max: 50, spectral_index: -2.7,
                max_impact: 300, viewcone_min: 0, viewcone_max: 0 }
  point: { zenith: 20 }
  cuts: { gh_score: 0.8, theta: 0.16 }  # or gh_efficiency and theta_containment; no theta: full enclosure
  bins:
    energy: { min: 0.2, max: 50, per_decade: 5 }
    migra: { min: 0.1, max: 10, count: 100 }
    offset: [0.59, 0.61]
    rad: { min: 0, max: 1, count: 50 }  # for a PSF
  columns: { true_energy: { name: mc_energy, unit: GeV } }  # where they are not pyirf's`;

export const commands = [
  new Command("template")
    .description("make a template's IRFs from simulated gamma-ray events")
    .argument("<events>", "a FITS table, ECSV or CSV, plain or gzipped; - is standard input")
    .addOption(flag("--config <file>", "YAML or JSON: the simulation, grid point, cuts and bins").makeOptionMandatory())
    .addOption(flag("-o, --out <file>", "the GADF file to write; gzipped if it ends in .gz").makeOptionMandatory())
    .addHelpText("after", EXAMPLE)
    .action(template),
];
