import { posix } from "node:path";
import { IrfError } from "../base/errors.js";
import { listed } from "../base/text.js";
import { detectEncoding, guessedEncoding } from "../base/text.js";
import { warning, warningText, type Warning } from "../base/warnings.js";
import { assembleGrid } from "./assemble.js";
import { differingKeywords, mixedAnalyses } from "./differences.js";
import type { Grid } from "./grid.js";
import { inferManifest } from "./infer-manifest.js";
import {
  isManifestName,
  MAX_TEMPLATES,
  parseManifest,
  runTemplates,
  type Manifest,
  type TemplateEntry,
} from "./manifest.js";
import { placeFile, type PlacedFile } from "./nodes.js";
import { contradictedPoints, differingNames, misplacedByField, settleField, statedConditions } from "./stated.js";
import { isFitsName, readTemplateFiles, sha256, type GridFiles, type TemplateFile } from "./template-file.js";

/** Files held in memory, by name. */
export function filesInMemory(contents: Record<string, Uint8Array | string>): GridFiles {
  return {
    names: Object.keys(contents),
    read: (name) => Promise.resolve(typeof contents[name] === "string" ? Buffer.from(contents[name]) : contents[name]),
  };
}

export function manifestName(files: Pick<GridFiles, "names">): string | undefined {
  const found = files.names.filter(isManifestName);
  if (found.length > 1)
    throw new IrfError("invalid-grid", `there are several manifests (${found.join(", ")}); keep one`);
  return found[0];
}

/** The listed file that a manifest's path means. Only listed files can be read, so no path leads out of the grid. */
function resolveName(files: Map<string, string>, { file }: TemplateEntry): string {
  const path = posix.normalize(file.trim().replaceAll("\\", "/"));
  const name = files.get(path.normalize());
  if (name !== undefined) return name;
  const cause = /^(\/|\.\.\/|[a-z]:)/i.test(path)
    ? "lies outside the grid's folder"
    : "is not in the grid's folder, or is a link that leads out of it";
  throw new IrfError("invalid-grid", `the template ${file} ${cause}`);
}

/** The manifest's templates, then its runs, which whoever knows the data stores has put among the files. */
function templateNames(files: GridFiles, manifest: Manifest): string[] | undefined {
  // macOS decomposes the accents in file names.
  const present = new Map(files.names.map((file) => [file.normalize(), file]));
  const own = manifest.templates?.map((entry) => resolveName(present, entry));
  const runs = runTemplates(manifest);
  const lacking = runs.find(({ file }) => !present.has(file));
  if (lacking)
    throw new IrfError(
      "invalid-grid",
      `the grid takes templates from the data store "${lacking.store}"; register it with --data-store ${lacking.store}=DIR`,
    );
  return runs.length ? [...(own ?? []), ...runs.map(({ file }) => file)] : own;
}

function holdsIrfs(file: TemplateFile): boolean {
  return Object.keys(file.templates).length + Object.keys(file.failures).length > 0;
}

/** Of links that may have been meant as a template, a folder of them, or the manifest. */
function linkWarnings({ links = [] }: GridFiles): Warning[] {
  const meant = links.filter((name) => isFitsName(name) || isManifestName(name) || !posix.extname(name));
  if (!meant.length) return [];
  const advice = "a link is followed only to a file in the grid's folder; copy the files in, or make hard links";
  return [warning("file-skipped", `left out ${listed(meant, 5)}: ${advice}`)];
}

/** Every FITS file of the folder that holds IRFs; index and event files are passed over. */
async function readAllTemplates(files: GridFiles, manifest?: Manifest): Promise<TemplateFile[]> {
  const names = files.names.filter(isFitsName).sort();
  if (names.length > MAX_TEMPLATES)
    throw new IrfError("too-large", `there are ${names.length} FITS files; the limit is ${MAX_TEMPLATES}`);
  const all = await readTemplateFiles(files, names, manifest ?? {});
  const read = all.filter(holdsIrfs);
  if (read.length) return read;
  const skipped = all.flatMap(({ name, warnings }) =>
    warnings.map(({ message }) => `${name}: ${warningText(message)}`),
  );
  const causes = [
    "there is no FITS file with IRFs (.fits or .fits.gz) in the folder",
    ...linkWarnings(files).map(warningText),
    ...skipped.slice(0, 3),
  ];
  throw new IrfError("invalid-grid", causes.join("; "));
}

/** The manifest that `loadGrid` would assume for these files if they had none. */
export async function proposeManifest(files: GridFiles): Promise<{ manifest: Manifest; warnings: Warning[] }> {
  const { manifest, warnings } = inferManifest(await readAllTemplates(files));
  return { manifest, warnings: [...linkWarnings(files), ...warnings] };
}

interface Loaded {
  grid: Grid;
  placed: PlacedFile[];
}

function finish(id: string, manifestHash: string, manifest: Manifest, read: TemplateFile[], notes: Warning[]): Loaded {
  const placed = read.map((file, index) =>
    placeFile(file, manifest.templates?.[index] ?? { file: file.name }, manifest.axes),
  );
  const revision = sha256(JSON.stringify([manifestHash, ...read.map((file) => [file.name, file.sha256])])).slice(0, 16);
  const { field, warnings } = settleField(read, manifest.geomagnetic);
  const completed = field ? { ...manifest, geomagnetic: field } : manifest;
  const grid = assembleGrid(id, revision, completed, placed, [
    ...new Set([...notes, ...differingNames(placed, manifest.axes)]),
    ...warnings,
    ...contradictedPoints(placed),
    ...(warnings.length ? [] : misplacedByField(placed, field)),
    ...mixedAnalyses(placed),
  ]);
  const nodeOf = new Map(grid.nodes.flatMap(({ files }, node) => files.map((file) => [file, node] as const)));
  const inOrder = [...placed].sort((a, b) => (nodeOf.get(a.file.name) ?? 0) - (nodeOf.get(b.file.name) ?? 0));
  return { grid: { ...grid, stated: statedConditions(inOrder, manifest.axes) }, placed };
}

async function load(id: string, files: GridFiles): Promise<Loaded> {
  const name = manifestName(files);
  if (name === undefined) {
    const read = await readAllTemplates(files);
    const { manifest, warnings } = inferManifest(read);
    return finish(id, "", manifest, read, [
      warning(
        "manifest-inferred",
        "there is no grid.yaml, so the axes were inferred from headers and file names; `irfserve init` writes them down",
      ),
      ...warnings,
      ...linkWarnings(files),
    ]);
  }
  const bytes = await files.read(name);
  const manifest = parseManifest(bytes, name);
  const names = templateNames(files, manifest);
  const read = await (names ? readTemplateFiles(files, names, manifest) : readAllTemplates(files, manifest));
  const empty = read.find((file) => !holdsIrfs(file));
  if (empty)
    throw new IrfError(
      "invalid-grid",
      [
        `${empty.name} holds no IRF table that is asked for`,
        ...empty.warnings.map(({ message }) => warningText(message)),
      ].join("; "),
    );
  const guessed = detectEncoding(bytes) === "windows-1252";
  const notes = [...(guessed ? [guessedEncoding(name)] : []), ...(names ? [] : linkWarnings(files))];
  return finish(id, sha256(bytes), manifest, read, notes);
}

/** Read and check a grid. Without a manifest, one is inferred. What is wrong is thrown as an `IrfError`. */
export async function loadGrid(id: string, files: GridFiles): Promise<Grid> {
  return (await load(id, files)).grid;
}

/** A grid, and the remarks that are for its maker rather than for its answers. */
export async function inspectGrid(id: string, files: GridFiles): Promise<{ grid: Grid; remarks: Warning[] }> {
  const { grid, placed } = await load(id, files);
  return { grid, remarks: differingKeywords(placed) };
}
