// `npm run dev [-- FLAGS of serve]`: rebuilds and restarts the service whenever a file in src/ changes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, watch } from "node:fs";
import { join } from "node:path";

/** An editor saves in several steps. */
const SETTLE_MS = 100;

const node = (...args) => spawn(process.execPath, args, { stdio: "inherit" });
const isRunning = (child) => child && child.exitCode === null && child.signalCode === null;

let service, timer;
let work = Promise.resolve();
let watchers = [];

async function stopService() {
  if (!isRunning(service)) return;
  // A graceful stop would wait for the open requests.
  service.kill("SIGKILL");
  await once(service, "exit");
}

/** Folder by folder: on Linux, Node 20's recursive watch loses a file once an editor has replaced it. */
function watchSources() {
  for (const watcher of watchers) watcher.close();
  const folders = readdirSync("src", { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name));
  watchers = ["src", ...folders].map((folder) => watch(folder, onChange));
}

function onChange(_event, name) {
  // Editors' scratch files, and declarations, which the build may write.
  if (/^\.|~$|\.d\.ts$/.test(name)) return;
  clearTimeout(timer);
  timer = setTimeout(() => (work = work.then(restart)), SETTLE_MS);
}

async function restart() {
  watchSources();
  await stopService();
  const [status] = await once(node("scripts/build.js", "--quick"), "exit");
  if (status === 0) service = node("dist/cli/main.js", "serve", ...process.argv.slice(2));
  else console.error("The build failed; waiting for a change.");
}

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopService().then(() => process.exit()));
work = restart();
