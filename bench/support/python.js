import { execFileSync, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The interpreter of IRFSERVE_VENV, or of .venv, with the peers installed: all, or those that pip's `wanted` name. */
export function peerPython(wanted = ["-r", inProject("bench/requirements.txt")]) {
  const venv = process.env.IRFSERVE_VENV ?? inProject(".venv");
  if (!existsSync(venv)) execFileSync("python3", ["-m", "venv", venv]);
  execFileSync(`${venv}/bin/pip`, ["install", "-q", "--disable-pip-version-check", ...wanted], { stdio: "inherit" });
  return `${venv}/bin/python`;
}

/** Without the variables that would hold numpy to an older, slower kernel. */
export function spawnPython(python, args, env = {}) {
  const unrestricted = {
    ...process.env,
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    PYTHONWARNINGS: "ignore",
    ...env,
  };
  return spawn(python, args, { cwd: inProject("bench"), env: unrestricted, stdio: ["pipe", "pipe", "inherit"] });
}

/** A peer in a process of its own, which prints its version and then a time in ms for each request of `time`. */
export async function startPeer(python, args) {
  const child = spawnPython(python, args);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async () => JSON.parse((await lines.next()).value);
  const time = (...request) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    return answer();
  };
  return { version: await answer(), time, close: () => child.stdin.end() };
}
