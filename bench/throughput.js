// Requests a second: cached beside bare node:http, and uncached beside pyirf behind FastAPI on the same cores.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { drive, quantile } from "./support/client.js";
import { peerPython, spawnPython } from "./support/python.js";
import { freshZenith, hasData, serve, table, times, writeGrids, zenithGrids } from "./support/setup.js";

const GRID = hasData ? "prod5" : "demo";

async function cached(server, root) {
  const row = table(
    `Cached ${GRID} FITS, requests a second on 4 connections (medians of 30 alternating turns)`,
    "component",
    "bytes",
    "node:http",
    "irfserve",
    "ratio",
  );
  // The small table goes first: its many requests bring the compiler to its steady state.
  for (const component of ["aeff", "edisp"]) {
    const path = `/v1/grids/${GRID}/irfs/${component}?zenith=31.5&format=fits`;
    const bytes = Buffer.from(await (await fetch(server.url + path)).arrayBuffer());
    writeFileSync(join(root, ".answer"), bytes);
    const bare = spawn(process.execPath, [
      fileURLToPath(new URL("support/bare-server.js", import.meta.url)),
      join(root, ".answer"),
    ]);
    const urls = [`http://127.0.0.1:${Number((await once(bare.stdout, "data"))[0])}`, server.url];
    const turns = [];
    while (turns.length < 45) {
      const rate = async (url) => (await drive(url, () => path, { seconds: 0.1, connections: 4 })).perSecond;
      turns.push([await rate(urls[0]), await rate(urls[1])]);
    }
    // The first third is the compiler's warm-up.
    const median = (of) => quantile(turns.slice(15).map(of), 0.5);
    row(
      component,
      String(bytes.length),
      median(([theirs]) => theirs),
      median(([, ours]) => ours),
      median(([theirs, ours]) => ours / theirs),
    );
    bare.kill();
  }
}

async function startFastApi(folder) {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  probe.close();
  const args = [
    "-m",
    "uvicorn",
    "peer_server:app",
    "--host",
    "127.0.0.1",
    "--port",
    port,
    "--workers",
    availableParallelism(),
    "--log-level",
    "error",
  ];
  const child = spawnPython(peerPython(), args.map(String), { GRID: folder });
  const url = `http://127.0.0.1:${port}`;
  for (let tries = 0; tries < 120 && !(await fetch(`${url}/docs`).catch(() => undefined))?.ok; tries++)
    await sleep(500);
  return { url, child };
}

async function uncached(server, root) {
  const peer = await startFastApi(join(root, GRID));
  const row = table(
    `Uncached ${GRID}, requests a second on 8 connections; each side with its default method`,
    "component",
    "format",
    "FastAPI",
    "irfserve",
    "ratio",
  );
  for (const component of ["edisp", "aeff"]) {
    for (const format of ["fits", "json"]) {
      const rate = async (url, prefix) => {
        const path = () => `${prefix}/${component}?zenith=${freshZenith()}&format=${format}`;
        await drive(url, path, { seconds: 1, connections: 8 });
        return (await drive(url, path, { seconds: 2, connections: 8 })).perSecond;
      };
      const [theirs, ours] = [await rate(peer.url, ""), await rate(server.url, `/v1/grids/${GRID}/irfs`)];
      row(component, format, theirs, ours, times(ours / theirs));
    }
  }
  peer.child.kill();
}

export default async function throughput() {
  const root = writeGrids({ [GRID]: zenithGrids()[GRID] });
  const server = await serve(["--grids", root]);
  await cached(server, root);
  await uncached(server, root);
  await server.stop();
}
