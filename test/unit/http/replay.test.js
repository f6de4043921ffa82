// Repeated requests over a real socket, which are answered without Fastify.
import t from "tap";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { demoIrfs } from "../../../dist/index.js";
import { gridFiles, nested, writeFolder } from "../../support/grids.js";
import { range } from "../../support/numbers.js";
import { startServer } from "../../support/process.js";

const PATH = "/v1/grids/site/irfs/aeff?zenith=30&format=fits";
const filesUpTo = (top) => gridFiles([20, top].map((zenith) => [{ zenith }, { aeff: demoIrfs({ zenith }).aeff }]));

async function serve(t, ...args) {
  const root = writeFolder(t, nested({ site: filesUpTo(40) }));
  const server = await startServer(["--grids", root, "--workers", "0", ...args]);
  t.teardown(() => server.child.kill());
  const get = async (headers, path = PATH) => {
    const reply = await fetch(server.url + path, { headers });
    return {
      status: reply.status,
      headers: Object.fromEntries(reply.headers),
      body: Buffer.from(await reply.arrayBuffer()),
    };
  };
  const repeat = async (count, headers) => {
    const replies = [];
    while (replies.length < count) replies.push(await get(headers));
    return replies;
  };
  return { root, server, get, repeat };
}

t.test("a repeated answer is the same, logged and counted, until its grid changes", async (t) => {
  const { root, server, get, repeat } = await serve(t, "--poll", "1", "--cors-origin", "https://a.example");
  const replies = await repeat(8, { origin: "https://a.example" });
  const plain = ({ headers, body }) => ({ ...headers, date: 0, "x-request-id": 0, body });
  t.same(plain(replies[7]), plain(replies[1]));
  t.equal(new Set(replies.map(({ headers }) => headers["x-request-id"])).size, 8);
  t.notOk((await get({ origin: "https://b.example" })).headers["access-control-allow-origin"]);
  const { etag } = replies[0].headers;
  t.equal((await get({ origin: "https://a.example", "if-none-match": etag })).status, 304);
  t.match(String((await get({}, "/metrics")).body), /duration_seconds_count\{[^}]*:component",status="200"\} 9\n/);

  for (const [name, content] of Object.entries(filesUpTo(50))) writeFileSync(join(root, "site", name), content);
  let changed = false;
  for (let tries = 0; tries < 300 && !changed; tries++, await sleep(100))
    changed = (await get({ origin: "https://a.example" })).headers.etag !== etag;
  t.ok(changed, "the new revision is served");

  const last = (await repeat(6)).at(-1);
  const closed = new Promise((resolve) => server.child.once("close", resolve));
  await Promise.all([server.stop(), closed]);
  const line = server.log.split("\n").find((text) => text.includes(last.headers["x-request-id"]));
  t.match(JSON.parse(line), { req: { url: PATH }, res: { statusCode: 200 }, msg: "request completed" });
});

t.test("the rate limit and the read token hold for repeated requests", async (t) => {
  const limited = await serve(t, "--rate-limit", "6");
  t.same(
    (await limited.repeat(8)).map(({ status }) => status),
    range(8).map((count) => (count < 6 ? 200 : 429)),
  );
  const guarded = await serve(t, "--read-token", "a-long-enough-read-token");
  t.equal((await guarded.repeat(6, { authorization: "Bearer a-long-enough-read-token" })).at(-1).status, 200);
  t.equal((await guarded.get()).status, 401);
});
