import { createWriteStream } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { IrfError } from "../base/errors.js";
import { splitWarnings } from "../base/warnings.js";

/** Write to `path`, or without one to standard output. A file appears only once it is whole, so a failure leaves an old one intact. */
export async function writeOutput(path: string | undefined, content: Uint8Array | string | Readable): Promise<void> {
  const source = content instanceof Readable ? content : Readable.from([content]);
  if (path === undefined || path === "-") return pipeline(source, process.stdout, { end: false });
  // A device or a pipe must be written to, not replaced.
  const special = (await stat(path).catch(() => undefined))?.isFile() === false;
  const draft = special ? path : `${path}.${process.pid}.part`;
  try {
    await pipeline(source, createWriteStream(draft));
    if (!special) await rename(draft, path);
  } catch (error) {
    if (!special) await rm(draft, { force: true });
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw syscall ? new IrfError("invalid-parameter", `${path} cannot be written (${code})`) : error;
  }
}

/** Takes warnings, or their texts. */
export function printWarnings(all: readonly string[], print = console.error): void {
  const { warnings, notes } = splitWarnings(all);
  for (const text of warnings) print(`warning: ${text}`);
  for (const text of notes) print(`note: ${text}`);
}

/** As `writeOutput`, but gzipped if the name says so. */
export function writePacked(path: string | undefined, content: Uint8Array | Readable): Promise<void> {
  if (!/\.t?gz$/i.test(path ?? "")) return writeOutput(path, content);
  const source = content instanceof Readable ? content : Readable.from([content]);
  return writeOutput(path, source.compose<Readable>(createGzip()));
}

const FAILURES_SHOWN = 10;
/** Tells "some runs failed, the rest are written" from a refusal, which is 1. */
const PARTLY_DONE = 2;

export function reportFailures(failures: readonly string[], summary: string): void {
  if (!failures.length) return;
  for (const failure of failures.slice(0, FAILURES_SHOWN)) console.error(`error: ${failure}`);
  console.error(`${failures.length} of ${summary}`);
  process.exitCode = PARTLY_DONE;
}
