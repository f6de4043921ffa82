import type { Command } from "commander";
import { writeAnswer } from "../answers.js";
import { formatByExtension } from "../file-formats.js";
import { askOffline, parseParameters } from "../offline.js";
import { addSpectrum, spectrumFlag } from "../spectrum.js";
import { gridCommand, readInput, TABLE_FORMATS, TABLE_OUT, writeList, type Flags } from "./runs.js";
import { eblFlag } from "../flags.js";

type SpectrumFlags = Flags & { spectrum?: string };

function pointCommand(name: string, description: string, example: string): Command {
  return gridCommand(name, description, TABLE_OUT, example)
    .addOption(spectrumFlag())
    .addOption(eblFlag())
    .action(async (folder: string, words: string[], { out, spectrum, dataStore: dataStores, ebl }: SpectrumFlags) => {
      const query = await addSpectrum(parseParameters(words), spectrum);
      formatByExtension(query, TABLE_FORMATS, out);
      await writeAnswer(out, () => askOffline(folder, { path: `/${name}`, query, dataStores, ebl }));
    });
}

async function plan(folder: string, list: string, words: string[], flags: SpectrumFlags): Promise<void> {
  const query = await addSpectrum(parseParameters(words), flags.spectrum);
  const request = { method: "POST" as const, path: "/plan", query, body: await readInput(list) };
  await writeList(folder, request, flags, { ...TABLE_FORMATS, ndjson: "ndjson" }, "targets have no plan");
}

export const commands: Command[] = [
  pointCommand(
    "sensitivity",
    "the faintest source that is detected, against energy",
    "zenith=20 livetime=50h --out curve.csv",
  ),
  pointCommand(
    "detection",
    "the live time to a significance, at a point or along a track",
    "ra=83.633 dec=22.014 start=2025-01-01T22:00Z flux_crab=0.05",
  ),
  gridCommand(
    "plan",
    "rank a list of targets by what their windows are worth",
    "; .json, .ndjson or .csv chooses the format, and .gz packs it",
    "targets.csv start=2025-01-01T12:00Z stop=2025-02-01T12:00Z --out plan.csv",
    ["<targets>", "a list with name, ra and dec; - is standard input"],
  )
    .addOption(spectrumFlag())
    .addOption(eblFlag())
    .action(plan),
];
