import { brotliDecompressSync, gunzipSync } from "node:zlib";
import t from "tap";
import { isProblem, testApp } from "../../support/app.js";
import { range } from "../../support/numbers.js";

const { app, get, service } = await testApp(t);

t.test("a grid's ETag is honoured", async (t) => {
  const { etag } = (await get("/v1/grids/demo")).headers;
  for (const [tag, status] of [
    [etag, 304],
    [`"other", W/${etag}`, 304],
    ['"other"', 200],
  ])
    t.match(await get("/v1/grids/demo", { "if-none-match": tag }), { statusCode: status, headers: { etag } });
});

t.test("a wrong method gets 405 and the right ones", async (t) => {
  for (const [method, url, allow] of [
    ["POST", "/v1/grids/demo", "GET, HEAD, PUT, DELETE"],
    ["GET", "/v1/grids/demo/plan?optimise=true", "POST"],
    ["PATCH", "/v1/grids/demo/runs/", "GET, POST"],
  ]) {
    const reply = await app.inject({ method, url, payload: method === "GET" ? undefined : { a: 1 } });
    isProblem(t, reply, 405, new RegExp(`not ${method}`));
    t.equal(reply.headers.allow, allow);
  }
  isProblem(t, await app.inject({ method: "POST", url: "/v1/nothing" }), 404, /no route/);
});

t.test("catalogue, runs and groups follow Accept-Encoding", async (t) => {
  const runs = (count) => range(count).map((k) => ({ obs_id: k, zenith: 30 }));
  for (const request of [
    { url: "/v1/grids" },
    { url: "/v1/grids/demo" },
    { method: "POST", url: "/v1/grids/demo/runs", payload: runs(2) },
    { method: "POST", url: "/v1/grids/demo/runs?format=ndjson", payload: runs(450) },
    { method: "POST", url: "/v1/grids/demo/groups?bins=zenith:0:60", payload: runs(2) },
  ]) {
    const plain = await app.inject(request);
    t.match(plain, { statusCode: 200, headers: { vary: /Accept-Encoding/ } });
    for (const [encoding, decode] of Object.entries({ gzip: gunzipSync, br: brotliDecompressSync })) {
      const reply = await app.inject({ ...request, headers: { "accept-encoding": encoding } });
      t.equal(reply.headers["content-encoding"], encoding);
      t.equal(String(decode(reply.rawPayload)), plain.body, `${request.url}, ${encoding}`);
    }
  }
});

t.test("past the budget, long answers get 503 and short ones are sent", async (t) => {
  const release = service.inFlight.take(2 ** 40, service.inFlight.bytes);
  const url = "/v1/grids/demo/irfs/edisp?zenith=30&format=fits";
  isProblem(t, await get(url), 503, /--in-flight-mb/);
  t.equal((await get("/v1/grids")).statusCode, 200);
  release();
  t.equal((await get(url)).statusCode, 200);
});
