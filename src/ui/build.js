// Bundles the dashboard into dist/ui. Types are checked apart, by scripts/build.js.
import { build } from "esbuild";
import { appendFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { bundledPackages, noticesOf } from "../../scripts/notices.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const result = await build({
  absWorkingDir: here("."),
  entryPoints: {
    app: here("main.ts"),
    style: here("styles/index.css"),
    index: here("index.html"),
    icon: here("icon.svg"),
  },
  outdir: here("../../dist/ui"),
  loader: { ".html": "copy", ".svg": "copy" },
  metafile: true,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});

export const packages = bundledPackages(result, here("."));
// In the script itself, since that is what a browser is given.
appendFileSync(here("../../dist/ui/app.js"), `/*\n${noticesOf(packages).replaceAll("*/", "* /")}*/\n`);
