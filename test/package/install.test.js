// The package as users get it: installed outside the checkout, from `npm pack` and from a git URL of HEAD.
// Neither brings our lock file, so the dependencies are the newest that package.json allows.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import t from "tap";
import { writeFolder } from "../support/grids.js";
import { startServer } from "../support/process.js";
import { runEveryCommand } from "./commands.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", env: { ...process.env, NODE_OPTIONS: "" } });

/** The examples of docs/library.md, which are compiled as strict TypeScript and then run. */
const examples = [...readFileSync(join(ROOT, "docs/library.md"), "utf8").matchAll(/```ts\n(.*?)```/gs)].map(
  ([, code]) => code,
);

const SOURCES = {
  "npm pack": (folder) =>
    join(
      folder,
      JSON.parse(
        run(ROOT, "npm", "pack", "--json", "--ignore-scripts", "--pack-destination", folder).replace(/^[^[]*/, ""),
      )[0].filename,
    ),
  git: () => `git+${pathToFileURL(ROOT)}`,
};

t.setTimeout(400_000);
for (const [name, source] of Object.entries(SOURCES)) {
  t.test(`installed from ${name}`, { timeout: 300_000 }, async (t) => {
    const files = Object.fromEntries(examples.map((code, index) => [`example${index}.ts`, code]));
    const folder = writeFolder(t, { "package.json": '{"type": "module"}', ...files });
    run(folder, "npm", "install", "--prefer-online", "--no-audit", "--no-fund", source(folder), "@types/node@20");

    const cli = join(folder, "node_modules/.bin/irfserve");
    const server = await startServer([], {}, { cli });
    t.teardown(() => server.stop());
    for (const path of ["/", "/docs", "/v1/grids/demo/irfs?zenith=31.5&format=fits"])
      t.equal((await fetch(server.url + path)).status, 200, path);

    await runEveryCommand(t, folder, cli);
    run(
      folder,
      join(ROOT, "node_modules/.bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2023",
      ...Object.keys(files),
    );
    t.ok(examples.length >= 2);
    examples.forEach((code, index) => {
      const promised = [...code.matchAll(/console\.log.* \/\/ (.*)/g)].map(([, line]) => `${line}\n`);
      t.equal(
        run(folder, process.execPath, `example${index}.js`),
        promised.join(""),
        `example ${index} prints what its comments say`,
      );
    });
  });
}
