// `npm install -g` from a git URL of HEAD, into a prefix of its own. See scripts/prepare.js.
import { execFileSync } from "node:child_process";
import { lstatSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { writeFolder } from "../support/grids.js";
import { startServer } from "../support/process.js";

t.setTimeout(600_000);
t.test("installed globally from git", { timeout: 600_000 }, async (t) => {
  const prefix = writeFolder(t);
  const source = `git+${new URL("../..", import.meta.url)}`.replace(/\/$/, "");
  execFileSync("npm", ["install", "-g", "--prefix", prefix, "--prefer-offline", "--no-audit", "--no-fund", source], {
    cwd: prefix,
  });
  t.ok(lstatSync(join(prefix, "lib/node_modules/irfserve")).isDirectory(), "no link to npm's temporary clone");

  const server = await startServer([], {}, { cli: join(prefix, "bin/irfserve") });
  for (const path of ["/", "/docs/static/swagger-ui.css", "/v1/grids/demo/irfs?zenith=31.5&format=fits"])
    t.equal((await fetch(server.url + path)).status, 200, path);
  await server.stop();
});
