// Ends the engine when its parent has ended. A thread of its own, since the main one may compute for minutes.
import { rmdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { parentPort } from "node:worker_threads";

export interface Watched {
  /** A process ID. */
  parent: number;
  /** The path of a Unix socket, alone in a private folder. */
  socket: string | null;
}

const LOOK_EVERY_MS = 100;

let socket: Watched["socket"] = null;

function isAlive(parent: number): boolean {
  // An orphan gets another parent at once, also while the dead one waits to be reaped. Windows keeps the old ID.
  if (process.platform !== "win32") return process.ppid === parent;
  try {
    return process.kill(parent, 0);
  } catch {
    return false;
  }
}

function end(): void {
  try {
    if (!socket) return;
    rmSync(socket, { force: true });
    rmdirSync(dirname(socket));
  } finally {
    // process.exit would end only this thread.
    process.kill(process.pid, "SIGKILL");
  }
}

parentPort?.on("message", (message: Watched | "end") => {
  if (message === "end") return end();
  socket = message.socket;
  setInterval(() => isAlive(message.parent) || end(), LOOK_EVERY_MS);
});
