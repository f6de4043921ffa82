// Joins the compiled program into dist/cli/main.js and a few chunks. Node needs a millisecond for each module that it
// loads, which would be a sixth of the service's start. Workers and the library use the modules as they are.
import { build } from "esbuild";
import { readFileSync, rmSync } from "node:fs";
import { relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

const DIST = fileURLToPath(new URL("../../dist", import.meta.url));

/** Each module keeps its own address. All output lies one folder below dist/. */
function withOwnUrl({ path }) {
  const fromOutput = JSON.stringify(`../${relative(DIST, path).replaceAll(sep, "/")}`);
  const url = `new URL(${fromOutput}, import.meta.url).href`;
  return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
}

rmSync(`${DIST}/chunks`, { recursive: true, force: true });
await build({
  absWorkingDir: DIST,
  entryPoints: { "cli/main": "cli/program.js" },
  outdir: ".",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  sourcemap: true,
  sourcesContent: false,
  packages: "external",
  platform: "node",
  format: "esm",
  plugins: [{ name: "own-url", setup: ({ onLoad }) => onLoad({ filter: /\.js$/ }, withOwnUrl) }],
});
