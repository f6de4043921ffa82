// `npm install -g` from a git URL of HEAD, into a prefix of its own. See scripts/prepare.js.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { readFits, readIrfs } from "../../dist/index.js";
import { writeFolder } from "../support/grids.js";
import { startServer } from "../support/process.js";

t.test("installed globally from git", async (t) => {
  const prefix = writeFolder(t);
  const run = (command, ...args) => execFileSync(command, args, { cwd: prefix });
  const source = `git+${new URL("../..", import.meta.url)}`.replace(/\/$/, "");
  run("npm", "install", "-g", "--prefix", prefix, "--prefer-offline", "--no-audit", "--no-fund", source);
  const [installed, cli] = [join(prefix, "lib/node_modules/irfserve"), join(prefix, "bin/irfserve")];
  t.ok(lstatSync(installed).isDirectory(), "no link to npm's temporary clone");
  t.ok(existsSync(join(installed, "dist/index.d.ts")), "the build was a whole one");

  const server = await startServer([], {}, { cli });
  for (const path of ["/", "/docs/static/swagger-ui.css", "/v1/grids/demo/irfs?zenith=31.5&format=fits"])
    t.equal((await fetch(server.url + path)).status, 200, path);
  await server.stop();

  run(cli, "demo", "grids");
  run(cli, "get", "grids/demo", "zenith=31.5", "--out", "irfs.fits");
  t.ok(readIrfs(await readFits(readFileSync(join(prefix, "irfs.fits")))).irfs.edisp);
});
