// `npm test [-- FILE or FOLDER ...]`. Each tap file runs in plain Node: tap's own runner adds 3 s of loaders to each.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";

/** It only ends a test that hangs, so it is far above what a busy machine needs. */
const TIMEOUT_SECONDS = "600";

const testsIn = (path) =>
  statSync(path).isDirectory()
    ? readdirSync(path, { recursive: true })
        .filter((name) => name.endsWith(".test.js"))
        .map((name) => join(path, name))
    : [path];

/** Print one line for the file, with what it skipped or, if it fails, all but its passing lines. */
async function passes(file) {
  const start = performance.now();
  const child = spawn(process.execPath, ["--enable-source-maps", file], {
    env: { TAP_TIMEOUT: TIMEOUT_SECONDS, ...process.env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => (output += text));
  const [status] = await once(child, "close");
  const isShown = (line) => line.includes("# SKIP") || (status !== 0 && !/^\s*(ok |# Subtest|1\.\.|TAP |$)/.test(line));
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${status === 0 ? "pass" : "FAIL"} ${file} (${seconds} s)`);
  for (const line of output.split("\n").filter(isShown)) console.log(`     ${line}`);
  return status === 0;
}

const files = (process.argv.length > 2 ? process.argv.slice(2) : ["test/unit"]).flatMap(testsIn);
const waiting = files.values();
const failed = [];
await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    for (const file of waiting) if (!(await passes(file))) failed.push(file);
  }),
);
console.log([`\n${files.length - failed.length} of ${files.length} files pass`, ...failed].join("\nFAIL "));
process.exitCode = failed.length || !files.length ? 1 : 0;
