import { createHash } from "node:crypto";
import { rethrowWithin } from "../base/errors.js";
import type { Warning } from "../base/warnings.js";
import { readFits, type Hdu } from "../fits/read.js";
import { COMPONENTS, type Component } from "../irf/classes.js";
import { readIrfs, type IrfFile, type ReadOptions } from "../irf/gadf/read.js";
import { packTemplate, type Template } from "./template.js";
import type { Target } from "../sky/horizon.js";

/** The files of one grid, wherever they are kept. Names are relative, with "/" between folders. */
export interface GridFiles {
  names: readonly string[];
  /** Links that are not followed: they lead out of the folder, to a folder, or nowhere. */
  links?: readonly string[];
  read(name: string): Promise<Uint8Array>;
  /** After `read`: the EVENTS header that goes with a stored run's IRFs, what was chosen among several, and its pointing. */
  beside?(name: string): { hdus: Hdu[]; warnings: Warning[]; target?: Target } | undefined;
}

export interface TemplateFile extends Omit<IrfFile, "irfs"> {
  name: string;
  sha256: string;
  /** Of a stored run. */
  target?: Target;
  /** Without their data. */
  hdus: Hdu[];
  templates: Partial<Record<Component, Template>>;
}

export function isFitsName(name: string): boolean {
  return /\.(fits?|fts)(\.gz)?$/i.test(name) && !/(^|\/)(\.|__MACOSX\/)/.test(name);
}

export function sha256(bytes: Uint8Array | string): string {
  return createHash("sha256").update(bytes).digest("hex");
}

async function readTemplateFile(files: GridFiles, name: string, options: ReadOptions): Promise<TemplateFile> {
  try {
    const bytes = await files.read(name);
    const hdus = await readFits(bytes);
    const beside = files.beside?.(name);
    const { irfs, ...report } = readIrfs([...hdus, ...(beside?.hdus ?? [])], { ...options, keepMissing: true });
    report.warnings.push(...(beside?.warnings ?? []).map((message) => ({ message })));
    const packed = COMPONENTS.flatMap((component) =>
      irfs[component] ? [[component, packTemplate(name, irfs[component])] as const] : [],
    );
    const none = new Uint8Array();
    return {
      ...report,
      name,
      sha256: sha256(bytes),
      target: beside?.target,
      hdus: hdus.map((hdu) => ({ ...hdu, data: none, bytes: none })),
      templates: Object.fromEntries(packed),
    };
  } catch (error) {
    rethrowWithin(name, error);
  }
}

/** In the order given. Two at a time: one unpacks on another thread while the other is parsed. */
export async function readTemplateFiles(
  files: GridFiles,
  names: readonly string[],
  options: ReadOptions,
): Promise<TemplateFile[]> {
  const read: TemplateFile[] = [];
  const start = (index: number): Promise<TemplateFile> | undefined =>
    index < names.length ? readTemplateFile(files, names[index], options) : undefined;
  for (let current = start(0); current;) {
    const next = start(read.length + 1);
    // If `current` fails, nobody waits for `next`.
    next?.catch(() => undefined);
    read.push(await current);
    current = next;
  }
  return read;
}
