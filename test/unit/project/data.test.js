import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import t from "tap";
import { parse } from "yaml";
import { fetchData } from "../../../scripts/fetch-data.js";
import { DATA, needsData, readData } from "../../support/data.js";
import { writeFolder } from "../../support/grids.js";

/** Serves `{path: content}` on loopback, and notes what is asked for. */
async function mirror(t, files) {
  const asked = [];
  const server = createServer(({ url }, reply) => {
    const path = decodeURIComponent(url);
    asked.push(path);
    reply.writeHead(path in files ? 200 : 404).end(files[path]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, asked };
}

const hash = (text) => createHash("sha256").update(text).digest("hex");
const SOURCES = [
  {
    repository: "o/r",
    commit: "c0",
    files: {
      "a/one.fits": { from: "x/1 +#.fits", sha256: hash("one") },
      "two.fits.gz": { from: "2.fits", sha256: hash("two"), gzip: true },
    },
  },
];
const SERVED = { "/o/r/c0/x/1 +#.fits": "one", "/o/r/c0/2.fits": "two" };

t.test("files are fetched once, and again when damaged", async (t) => {
  const { origin, asked } = await mirror(t, SERVED);
  const folder = join(writeFolder(t), "data");
  t.equal(await fetchData(SOURCES, origin, folder), 2);
  t.equal(readFileSync(join(folder, "a/one.fits"), "utf8"), "one");
  t.equal(gunzipSync(readFileSync(join(folder, "two.fits.gz"))).toString(), "two");
  t.equal(await fetchData(SOURCES, origin, folder), 0);
  writeFileSync(join(folder, "two.fits.gz"), "cut short");
  t.equal(await fetchData(SOURCES, origin, folder), 1);
  t.equal(asked.length, 3);
});

t.test("a wrong or missing file is named, leaves no folder, and costs only itself the next time", async (t) => {
  const files = { ...SERVED, "/o/r/c0/2.fits": "forged" };
  const { origin } = await mirror(t, files);
  const folder = join(writeFolder(t), "data");
  await t.rejects(fetchData(SOURCES, origin, folder), { message: /2\.fits: its SHA-256 is/ });
  delete files["/o/r/c0/2.fits"];
  await t.rejects(fetchData(SOURCES, origin, folder), { message: /2\.fits: status 404/ });
  t.notOk(existsSync(folder));
  Object.assign(files, SERVED);
  t.equal(await fetchData(SOURCES, origin, folder), 1);
});

t.test("the command fetches every real file by its pinned hash", needsData, async (t) => {
  const sources = parse(readFileSync(new URL("../../data-sources.yaml", import.meta.url), "utf8"));
  const served = sources.flatMap(({ repository, commit, files }) =>
    Object.entries(files).map(([name, { from, gzip }]) => [
      `/${repository}/${commit}/${from}`,
      gzip ? gunzipSync(readData(name)) : readData(name),
    ]),
  );
  const { origin } = await mirror(t, Object.fromEntries(served));
  const folder = join(writeFolder(t), "data");
  await promisify(execFile)(process.execPath, [fileURLToPath(new URL("../../../scripts/data.js", import.meta.url))], {
    env: { ...process.env, IRFSERVE_DATA_MIRROR: origin, IRFSERVE_TEST_DATA: folder },
  });
  const fetched = readdirSync(folder, { recursive: true });
  t.same(
    fetched.filter((name) => !existsSync(join(DATA, name))),
    [],
  );
  t.equal(fetched.filter((name) => name.includes(".")).length, served.length);
});
