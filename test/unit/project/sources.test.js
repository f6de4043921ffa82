import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import t from "tap";
import { writeFolder } from "../../support/grids.js";
import { runCli } from "../../support/process.js";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const ROOT = new URL("../../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");

/** Each circle of `{module: text}` as "a → b → a". Imports of types count too. */
function importCircles(modules) {
  const [circles, done] = [[], new Set()];
  function visit(name, path) {
    if (path.includes(name)) return circles.push([...path.slice(path.indexOf(name)), name].join(" → "));
    if (done.has(name) || !(name in modules)) return;
    for (const [, target] of modules[name].matchAll(/\b(?:from |import |import\()"(\.[^"]*?)(?:\.js)?"/g))
      visit(`${posix.join(posix.dirname(name), target)}.ts`, [...path, name]);
    done.add(name);
  }
  for (const name of Object.keys(modules)) visit(name, []);
  return circles;
}

t.test("no module imports itself, by any way", async (t) => {
  const example = { "a/x.ts": 'import type { Y } from "../y.js";', "y.ts": 'export * from "./a/x.js";' };
  t.same(importCircles(example), ["a/x.ts → y.ts → a/x.ts"]);
  const names = readdirSync(new URL("src", ROOT), { recursive: true }).filter((name) => name.endsWith(".ts"));
  t.same(importCircles(Object.fromEntries(names.map((name) => [name, read(`src/${name}`)]))), []);
});

t.test("no dependency runs a script at install, but esbuild's check of its binary", async (t) => {
  const packages = Object.entries(JSON.parse(read("package-lock.json")).packages);
  t.same(
    packages.filter(([name, { hasInstallScript, os }]) => name && hasInstallScript && !os).map(([name]) => name),
    ["node_modules/esbuild"],
  );
});

t.test("a trace names the line in src/, also from the bundled command line", async (t) => {
  // A bug to order: the command's `JSON.stringify(document, null, 2)` throws.
  const bug = `const { stringify } = JSON;
    JSON.stringify = (value, ...rest) => { if (value?.openapi && rest[1]) throw new Error("ordered"); return stringify(value, ...rest); };`;
  const folder = writeFolder(t, { "bug.cjs": bug });
  const { stderr } = runCli(["openapi"], { NODE_OPTIONS: `--require ${folder}/bug.cjs` });
  const line =
    read("src/cli/commands/openapi.ts")
      .split("\n")
      .findIndex((text) => text.includes("JSON.stringify")) + 1;
  t.match(stderr, `/src/cli/commands/openapi.ts:${line}:`);
});

t.test("the reference page is the one that the schemas give", async (t) => {
  const made = execFileSync(process.execPath, [
    fileURLToPath(new URL("../../../scripts/reference.js", import.meta.url)),
  ]);
  t.equal(read("docs/reference.md"), String(made), "else run `npm run openapi`");
});
