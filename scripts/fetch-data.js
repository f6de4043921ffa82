import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync, gzipSync } from "node:zlib";

const AT_ONCE = 4;
const ATTEMPTS = 3;
const FILE_TIMEOUT_MS = 300_000;

const hashOf = (bytes) => createHash("sha256").update(bytes).digest("hex");

function isIntact(path, { sha256, gzip }) {
  try {
    const bytes = readFileSync(path);
    return hashOf(gzip ? gunzipSync(bytes) : bytes) === sha256;
  } catch {
    return false;
  }
}

async function download(url, sha256) {
  for (let attempt = 1; ; attempt++) {
    try {
      const reply = await fetch(url, { signal: AbortSignal.timeout(FILE_TIMEOUT_MS) });
      const bytes = Buffer.from(await reply.arrayBuffer());
      if (!reply.ok) throw new Error(`status ${reply.status}`);
      if (hashOf(bytes) !== sha256) throw new Error(`its SHA-256 is ${hashOf(bytes)}, not ${sha256}`);
      return bytes;
    } catch (error) {
      if (attempt === ATTEMPTS) throw new Error(`${url}: ${error.cause?.message || error.message}`);
      await sleep(200 * attempt ** 2);
    }
  }
}

/** Fetch what `folder` lacks or has damaged from `origin/repository/commit/path`. Gives the number of files fetched. */
export async function fetchData(sources, origin, folder) {
  // Tests take a folder that exists to be whole, so a new one gets its name last.
  const target = existsSync(folder) ? folder : `${folder}.partial`;
  const wanted = sources
    .flatMap(({ repository, commit, files }) =>
      Object.entries(files).map(([name, file]) => {
        const path = file.from.split("/").map(encodeURIComponent).join("/");
        return {
          ...file,
          path: join(target, name),
          url: `${origin.replace(/\/+$/, "")}/${repository}/${commit}/${path}`,
        };
      }),
    )
    .filter((file) => !isIntact(file.path, file));

  const waiting = wanted.values();
  async function work() {
    for (const { url, sha256, gzip, path } of waiting) {
      const bytes = await download(url, sha256);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, gzip ? gzipSync(bytes) : bytes);
    }
  }
  const failures = (await Promise.allSettled(Array.from({ length: AT_ONCE }, work))).flatMap(
    ({ reason }) => reason?.message ?? [],
  );
  if (failures.length)
    throw new Error(`some files could not be fetched; run this again to go on\n${failures.join("\n")}`);
  if (target !== folder) renameSync(target, folder);
  return wanted.length;
}
