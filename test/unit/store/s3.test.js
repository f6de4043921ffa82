// The S3 store against a mock on loopback; test/operations has a real server.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { devNull } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import t from "tap";
import { openStore } from "../../../dist/store/open-store.js";
import { isProblem } from "../../support/app.js";
import { writeFolder } from "../../support/grids.js";
import { startServer } from "../../support/process.js";
import { eventually, flatGrid, replica, tar } from "./support.js";

for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) delete process.env[name];
Object.assign(process.env, {
  AWS_ACCESS_KEY_ID: "key",
  AWS_SECRET_ACCESS_KEY: "secret",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
});

const refuse = (reply, status, code, headers) =>
  reply.writeHead(status, headers).end(`<Error><Code>${code}</Code><Message>as the server puts it</Message></Error>`);

/** One bucket. `before(request, reply, body)` may delay a request, or answer it itself. */
async function mockS3(t, before = () => {}) {
  const s3 = { objects: new Map(), listings: 0, regions: new Set(), before };
  const server = createServer(async (request, reply) => {
    const { pathname, searchParams } = new URL(request.url, "http://s3");
    const [key, body] = [decodeURIComponent(pathname.slice("/bucket/".length)), await buffer(request)];
    s3.regions.add(/\d{8}\/([^/]+)\/s3/.exec(request.headers.authorization)[1]);
    await s3.before(request, reply, body);
    if (reply.writableEnded) return;
    if (searchParams.has("list-type")) {
      s3.listings++;
      const keys = [...s3.objects.keys()].filter((each) => each.startsWith(searchParams.get("prefix")));
      const contents = keys.sort().map((each) => `<Contents><Key>${each}</Key></Contents>`);
      reply.end(`<ListBucketResult>${contents.join("")}</ListBucketResult>`);
    } else if (request.method === "GET") {
      if (s3.objects.has(key)) reply.end(s3.objects.get(key));
      else refuse(reply, 404, "NoSuchKey");
    } else if (request.headers["if-none-match"] && s3.objects.has(key)) refuse(reply, 412, "PreconditionFailed");
    else {
      s3.objects.set(key, body);
      reply.end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close().closeAllConnections());
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(s3, {
    flags: ["--grids", "s3://bucket", "--s3-endpoint", endpoint],
    replica: async (options) => replica(t, await openStore("s3://bucket", endpoint), options),
  });
}

t.test("with an endpoint, the region comes from the variable, the config file, or the default", async (t) => {
  const config =
    "[default]\nregion = garage\n[profile other]\nregion = eu-west-3\naws_access_key_id = k\naws_secret_access_key = s\n";
  const AWS_CONFIG_FILE = join(writeFolder(t, { config }), "config");
  for (const [env, region] of [
    [{ AWS_REGION: "" }, "us-east-1"],
    [{ AWS_CONFIG_FILE }, "garage"],
    [{ AWS_CONFIG_FILE, AWS_PROFILE: "other" }, "eu-west-3"],
    [{ AWS_CONFIG_FILE, AWS_REGION: "eu-north-1" }, "eu-north-1"],
  ]) {
    const s3 = await mockS3(t);
    await (await startServer(s3.flags, env)).stop();
    t.same([...s3.regions], [region]);
  }
});

t.test("a wrong bucket or region ends the start, and is named", async (t) => {
  for (const [answer, message] of [
    [[404, "NoSuchBucket"], /error: .*NoSuchBucket.*does not exist/],
    [[301, "PermanentRedirect", { "x-amz-bucket-region": "eu-west-1" }], /error: .*PermanentRedirect.*eu-west-1/],
    [[400, "AuthorizationHeaderMalformed"], /error: .*AuthorizationHeaderMalformed.*AWS_REGION/],
  ]) {
    const s3 = await mockS3(t, (_request, reply) => refuse(reply, ...answer));
    await t.rejects(startServer(s3.flags), { message });
  }
});

t.test("a bucket that goes while the service runs costs no loaded grid", async (t) => {
  const s3 = await mockS3(t);
  const { upload, area, get, service } = await s3.replica();
  await upload("g", 10);
  s3.before = (_request, reply) => refuse(reply, 404, "NoSuchBucket");
  t.same([await area("other"), await area("g")], ["status 503", 10]);
  t.equal((await get("/healthz")).json().store, "down");
  t.match(service.catalog.watch.fault, /NoSuchBucket/);
});

t.test("each PUT has the checksum that a bucket with Object Lock demands", async (t) => {
  const s3 = await mockS3(t, ({ method, headers }, reply, body) => {
    const md5 = createHash("md5").update(body).digest("base64");
    if (method === "PUT" && headers["content-md5"] !== md5) refuse(reply, 400, "InvalidRequest");
  });
  const { upload, area } = await s3.replica();
  await upload("g", 10);
  t.equal(await area("g"), 10);
});

t.test("a refused write has the status of its cause and the server's explanation, and loses nothing", async (t) => {
  const s3 = await mockS3(t);
  const { upload, put, area } = await s3.replica();
  await upload("g", 10);
  for (const [status, code, expected] of [
    [403, "QuotaExceeded", 507],
    [400, "XMinioAdminBucketQuotaExceeded", 507],
    [507, "XMinioStorageFull", 507],
    [403, "AccessDenied", 403],
    [400, "InvalidRequest", 503],
  ]) {
    s3.before = ({ method }, reply) => method === "PUT" && refuse(reply, status, code);
    isProblem(t, await put("g", await tar(flatGrid(20))), expected, new RegExp(`${code}: as the server puts it`));
    t.equal(await area("g"), 10);
  }
  s3.before = ({ method }, reply) => method === "PUT" && reply.writeHead(502).end("<html><p>Bad Gateway<br></html>");
  isProblem(t, await put("g", await tar(flatGrid(20))), 503, /cannot be used \(HTTP 502\)$/);
});

t.test("an unknown grid costs no listing, yet another replica's upload is found at once", async (t) => {
  const s3 = await mockS3(t);
  const [a, b] = [await s3.replica(), await s3.replica()];
  await b.get("/v1/grids");
  // However slow this machine is, the scan stays recent.
  const now = Date.now();
  t.capture(Date, "now", () => now);
  const listingsOf = async (work) => {
    const before = s3.listings;
    return [await work(), s3.listings - before];
  };
  for (const id of ["g", "h", "..%2Fx"]) t.same(await listingsOf(() => b.area(id)), ["status 404", 0], id);
  t.same(await listingsOf(async () => (await b.get("/v1/grids/g/revisions")).statusCode), [404, 0]);
  await a.upload("g", 10);
  t.equal(await b.area("g"), 10);

  await b.remove("g");
  t.same(await listingsOf(() => b.area("g")), ["status 404", 0], "a deleted grid");
  await a.upload("g", 20);
  t.equal(await b.area("g"), 20, "and its return");

  for (const [name, content] of Object.entries(flatGrid(30))) s3.objects.set(`hand/${name}`, content);
  t.capture(Date, "now", () => now + 6000);
  t.equal(await b.area("hand"), 30, "without polling, a hand-made folder is found once the scan is old");
});

t.test("a store that hangs is reported before its requests are given up, and recovers", async (t) => {
  const s3 = await mockS3(t);
  const { upload, area, get, service } = await s3.replica({ pollMs: 100 });
  await upload("g", 10);
  const resumed = new AbortController();
  s3.before = () => sleep(600_000, undefined, { signal: resumed.signal }).catch(() => {});
  const health = async () => (await get("/healthz")).json().store;
  t.equal(await area("other"), "status 503", "a client that waits is let go");
  t.match(service.catalog.watch.fault, /has not answered for 3 s/);
  t.same([await health(), await area("g")], ["down", 10]);
  resumed.abort();
  await eventually(t, health, "up");
});
