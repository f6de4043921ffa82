// A spectrum's table from a file, as the lists that a query takes.
import type { Option } from "commander";
import { readFile } from "node:fs/promises";
import { IrfError, rethrowWithin } from "../base/errors.js";
import { readSpectrumTable } from "../lists/spectrum-file.js";
import { fileError } from "../store/folder-files.js";
import { flag } from "./flags.js";

export function spectrumFlag(): Option {
  return flag("--spectrum <file>", "a table with energy and dnde or e2dnde; or with attenuation or tau, for the model");
}

export async function addSpectrum(query: URLSearchParams, file?: string): Promise<URLSearchParams> {
  if (file === undefined) return query;
  if (query.has("spectrum_energy"))
    throw new IrfError("invalid-parameter", "give --spectrum or spectrum_energy, not both");
  const bytes = await readFile(file).catch((error) => Promise.reject(fileError(error, file)));
  const fields = await readSpectrumTable(bytes).catch((error: unknown) => rethrowWithin(file, error));
  for (const [name, values] of Object.entries(fields)) query.append(name, String(values));
  return query;
}
