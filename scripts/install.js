// Installs the dependencies where they are missing or older than the lock file, so that a fresh clone needs one command.
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const changedAt = (path) => statSync(ROOT + path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const hasTools = changedAt("node_modules/typescript") > 0;
if (!hasTools || changedAt("package-lock.json") > changedAt("node_modules/.package-lock.json")) {
  const flags = ["--include=dev", "--ignore-scripts", "--no-save", "--no-audit", "--no-fund"];
  // Against what a surrounding `npm install -g` or `npm pack --dry-run` has left in the environment.
  const here = ["--global=false", "--location=project", "--dry-run=false", `--prefix=${ROOT}`];
  execFileSync(process.execPath, [process.env.npm_execpath, "install", ...flags, ...here], {
    cwd: ROOT,
    stdio: ["ignore", process.stderr, process.stderr],
  });
}
