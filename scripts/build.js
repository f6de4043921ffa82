// Builds dist/. esbuild writes the JavaScript in under a second; tsc checks the types and writes the declarations,
// which `--quick` leaves out.
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { noticesOf } from "./notices.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => name.replaceAll("\\", "/"));

async function transpile() {
  const modules = filesIn("src").filter(
    (name) => /(?<!\.d)\.ts$/.test(name) && !/^(ui|kernels\/assembly)\//.test(name),
  );
  await build({
    absWorkingDir: process.cwd(),
    entryPoints: modules.map((name) => `src/${name}`),
    outbase: "src",
    outdir: "dist",
    target: "node20",
    sourcemap: true,
    sourcesContent: false,
  });
}

/** For /docs, with their licences. Copied, so that users need not install the whole package. */
function copySwaggerUi() {
  const files = ["swagger-ui-bundle.js", "swagger-ui.css", "favicon-32x32.png"];
  mkdirSync("dist/ui-docs", { recursive: true });
  for (const name of [...files, "LICENSE", "NOTICE", "swagger-ui-bundle.js.LICENSE.txt"])
    copyFileSync(`node_modules/swagger-ui-dist/${name}`, `dist/ui-docs/${name}`);
}

/** A module whose source is gone would still be importable, packed, and part of the build's ID. */
function removeOrphans() {
  for (const name of filesIn("dist")) {
    const stem = /^(.*)\.(js|js\.map|d\.ts)$/.exec(name)?.[1];
    const generated = /^(ui\/|ui-docs\/|chunks\/|cli\/main\.|kernels\/)/.test(name);
    if (stem && !generated && !existsSync(`src/${stem}.ts`)) rmSync(`dist/${name}`);
  }
}

try {
  await import("../src/kernels/build.js");
  await transpile();
  removeOrphans();
  copySwaggerUi();
  const [, dashboard] = await Promise.all([import("../src/cli/build.js"), import("../src/ui/build.js")]);
  // The kernels hold parts of AssemblyScript's standard library.
  const copied = ["swagger-ui-dist", "assemblyscript"].map((name) => `node_modules/${name}`);
  writeFileSync("dist/NOTICES.txt", noticesOf([...dashboard.packages, ...copied]));
} catch (error) {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error);
  process.exit(1);
}

if (!process.argv.includes("--quick")) {
  // TypeScript 7 takes a few seconds for what takes 5.9 most of a minute. ESLint still needs the API of 5.9.
  const tsc = "node_modules/typescript-native/bin/tsc";
  for (const project of [".", "src/ui"])
    process.exitCode ||= spawnSync(process.execPath, [tsc, "-p", project], { stdio: "inherit" }).status ?? 1;
}
