import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

// Coverage takes the modules as they are: in the bundle, the lines that were shaken out would count as run.
const ENTRY = process.env.NODE_V8_COVERAGE ? "program.js" : "main.js";
export const CLI = fileURLToPath(new URL(`../../dist/cli/${ENTRY}`, import.meta.url));

const environment = (more) => ({ ...process.env, ...more });

/** Run the command line to its end. `stdout` is text, `bytes` the same as a Buffer. */
export function runCli(args, env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    env: environment(env),
    maxBuffer: 1 << 30,
  });
  return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
}

/** Start `irfserve serve` on a free loopback port and wait until it is ready. `stop()` gives its exit code. */
export async function startServer(args = [], env = {}, { cli = CLI, stdout = "pipe" } = {}) {
  const child = spawn(process.execPath, [cli, "serve", "--host", "127.0.0.1", "--port", "0", ...args], {
    env: environment(env),
    stdio: ["ignore", stdout, "pipe"],
  });
  const orphanGuard = () => child.kill("SIGKILL");
  process.once("exit", orphanGuard);
  child.once("exit", () => process.off("exit", orphanGuard));
  const exited = once(child, "exit");
  const server = { child, log: "", banner: "" };
  child.stdout?.on("data", (chunk) => (server.log = (server.log + chunk).slice(-100_000)));
  server.url = await new Promise((resolve, reject) => {
    child.stderr.on("data", (chunk) => {
      server.banner += chunk;
      const found = /(http:\/\/127\.0\.0\.1:\d+)\/docs/.exec(server.banner);
      if (found) resolve(found[1]);
    });
    exited.then(() => reject(new Error(`the service ended: ${server.banner}`)));
  });
  server.stop = async (signal = "SIGTERM") => {
    child.kill(signal);
    return (await exited)[0];
  };
  return server;
}
