// The package as users get it from `npm pack`, installed outside the checkout.
// It brings no lock file, so the dependencies are the newest that package.json allows.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import t from "tap";
import { writeFolder } from "../support/grids.js";
import { startServer } from "../support/process.js";
import { runEveryCommand } from "./commands.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** The older of our two compilers, which users' projects may well have. */
const TSC = join(ROOT, "node_modules/typescript/bin/tsc");
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", env: { ...process.env, NODE_OPTIONS: "" } });

/** The examples of docs/library.md, which are compiled as strict TypeScript and then run. */
const examples = [...readFileSync(join(ROOT, "docs/library.md"), "utf8").matchAll(/```ts\n(.*?)```/gs)].map(
  ([, code]) => code,
);

function packInto(folder) {
  const printed = run(ROOT, "npm", "pack", "--json", "--ignore-scripts", "--pack-destination", folder);
  return join(folder, JSON.parse(printed.replace(/^[^[]*/, ""))[0].filename);
}

t.test("installed from npm pack", async (t) => {
  const files = Object.fromEntries(examples.map((code, index) => [`example${index}.ts`, code]));
  const folder = writeFolder(t, { "package.json": '{"type": "module"}', ...files });
  const { engines } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const oldest = `oldest@npm:node-${process.platform}-${process.arch}@${engines.node.replace(">=", "")}`;
  run(
    folder,
    "npm",
    "install",
    "--prefer-online",
    "--no-audit",
    "--no-fund",
    packInto(folder),
    "@types/node@20",
    oldest,
  );

  const cli = join(folder, "node_modules/.bin/irfserve");
  const server = await startServer([], {}, { cli });
  t.teardown(() => server.stop());
  for (const path of ["/", "/docs", "/v1/grids/demo/irfs?zenith=31.5&format=fits"])
    t.equal((await fetch(server.url + path)).status, 200, path);

  await runEveryCommand(t, folder, cli);
  const onOldest = (...words) =>
    spawnSync(join(folder, "node_modules/oldest/bin/node"), [cli, ...words], { cwd: folder, encoding: "utf8" });
  t.match(
    onOldest("get", "grids/demo", "aeff", "zenith=31.5"),
    { status: 0, stdout: /"component":"aeff"/, stderr: /^warning: synthetic.*\n$/ },
    "on the oldest Node that is declared",
  );
  run(folder, process.execPath, TSC, "--strict", "--module", "nodenext", "--target", "es2023", ...Object.keys(files));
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
