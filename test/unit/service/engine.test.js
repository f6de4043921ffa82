import { setTimeout as sleep } from "node:timers/promises";
import t from "tap";
import { Engine } from "../../../dist/compute/engine.js";
import { isProblem, testApp } from "../../support/app.js";
import { demoGrid } from "../../support/grids.js";
import { dyingJob, gatedJob, longJob, refusingJob, scribblingJob, threadJob } from "../../support/jobs.js";

const grid = await demoGrid();

function engineOf(t, options) {
  const engine = new Engine({ workers: 1, queueLimit: 2, cacheBytes: 1.5e6, ...options });
  t.teardown(() => engine.pool.close());
  return engine;
}

function gate() {
  const cells = new Int32Array(new SharedArrayBuffer(8));
  const open = () => {
    Atomics.store(cells, 1, 1);
    Atomics.notify(cells, 1);
  };
  return { work: { job: gatedJob, grid, params: { cells } }, open, starts: () => Atomics.load(cells, 0) };
}

const staying = () => new AbortController().signal;

t.test("equal requests are computed once, also if the first client leaves", async (t) => {
  const [engine, { work, open, starts }, first] = [engineOf(t), gate(), new AbortController()];
  const blocking = engine.compute(work);
  const answers = [() => first.signal, staying, staying].map((gone) => engine.computeShared("key", work, gone));
  first.abort();
  open();
  t.equal(new Set((await Promise.all(answers)).map(({ bytes }) => bytes)).size, 1);
  await blocking;
  t.equal(starts(), 2, "once besides the job that made it wait");
  t.ok(engine.cached("key"));
});

t.test("waiting work is dropped when its client has gone, and can be asked for again", async (t) => {
  const [engine, { work, open, starts }, client] = [engineOf(t), gate(), new AbortController()];
  const running = engine.computeShared("a", work, staying);
  const waiting = engine.computeShared("b", work, () => client.signal);
  t.equal(engine.pool.queueDepth, 1);
  client.abort();
  await t.rejects(waiting, { name: "AbortError" });
  await t.rejects(
    engine.computeShared("c", work, () => client.signal),
    { name: "AbortError" },
    "gone before it asked",
  );
  t.equal(engine.pool.queueDepth, 0);
  open();
  await running;
  t.equal(starts(), 1);
  await t.resolves(engine.computeShared("b", work, staying));
});

for (const [job, survives] of [
  [longJob, true],
  [gatedJob, false],
]) {
  t.test(
    `a running job ends with its client, ${survives ? "at a checkpoint" : "or else with its thread"}`,
    async (t) => {
      const [engine, { work, starts }, client] = [engineOf(t), gate(), new AbortController()];
      const thread = async () => (await engine.compute({ job: threadJob, grid, params: null }))[0];
      const before = await thread();
      const running = engine.computeShared("a", { ...work, job }, () => client.signal);
      while (!starts()) await sleep(10);
      client.abort();
      await t.rejects(running, { name: "AbortError" });
      t.equal((await thread()) === before, survives);
    },
  );
}

t.test("short jobs pass long ones, which are all finished in their turn", async (t) => {
  const [engine, { work, open, starts }] = [engineOf(t, { queueLimit: 3 }), gate()];
  const long = [1, 2, 3].map(() => engine.compute({ ...work, job: longJob }));
  while (starts() < 3) await sleep(10);
  for (let round = 0; round < 3; round++) await t.resolves(engine.compute({ job: threadJob, grid, params: null }));
  t.equal(engine.pool.queueDepth, 2, "those that were tried on the spare lane keep their places");
  open();
  await t.resolves(Promise.all(long));
  t.equal(starts(), 5);
});

t.test("a worker that dies is replaced, and a refusal crosses threads", async (t) => {
  const engine = engineOf(t);
  for (let round = 0; round < 2; round++) {
    await t.rejects(engine.compute({ job: dyingJob, grid, params: null }), /exited/);
    await t.rejects(engine.compute({ job: refusingJob, grid, params: null }), {
      name: "IrfError",
      code: "outside-grid",
      details: { coverage: {} },
    });
  }
});

t.test("workers see the very memory of the main thread's templates", async (t) => {
  const own = await demoGrid();
  await engineOf(t).compute({ job: scribblingJob, grid: own, params: null });
  t.equal(own.components.aeff.stack.tables[0][0][0], 42);
});

t.test("the cache is bounded in bytes and drops the least recently used", async (t) => {
  const [engine, { work, open }] = [engineOf(t, { workers: 0 }), gate()];
  open();
  for (const key of ["a", "b", "c"]) {
    await engine.computeShared(key, { ...work, params: { ...work.params, size: 400_000 } }, staying);
    engine.cached("a");
  }
  t.strictSame(
    ["a", "b", "c"].map((key) => Boolean(engine.cached(key))),
    [true, false, true],
  );
});

t.test("bytes stay whole while a reply or the cache holds them, and are freed afterwards", async (t) => {
  const [engine, { work, open }] = [engineOf(t, { workers: 0 }), gate()];
  open();
  const ask = (key, size = 600_000) =>
    engine.computeShared(key, { ...work, params: { ...work.params, size } }, staying);
  const [first, second] = await Promise.all([ask("a"), ask("a")]);
  first.release();
  first.release();
  const next = await ask("b");
  t.equal(second.bytes.length, 600_000, "evicted, but still being sent");
  second.release();
  next.release();
  t.strictSame([second.bytes.length, next.bytes.length], [0, 600_000]);
  const huge = await ask("c", 2e6);
  t.equal(huge.bytes.length, 2e6, "too large for the cache");
  huge.release();
  t.equal(huge.bytes.length, 0);
});

t.test("with the queue full, heavy requests get 503 while light ones are answered", async (t) => {
  const [{ get, service }, { work, open, starts }] = [
    await testApp(t, undefined, { workers: 1, queueLimit: 1 }),
    gate(),
  ];
  const url = "/v1/grids/demo/irfs/edisp?zenith=30&format=fits";
  const held = [service.engine.compute(work), service.engine.compute(work)];
  while (!starts()) await sleep(10);
  const refused = await get(url);
  isProblem(t, refused, 503, /busy/);
  t.equal(refused.headers["retry-after"], "1");
  for (const light of ["/healthz", "/v1/grids/demo/irfs/aeff?zenith=30"]) t.equal((await get(light)).statusCode, 200);
  open();
  await Promise.all(held);
  t.ok(
    (await get(url)).rawPayload.equals((await (await testApp(t)).get(url)).rawPayload),
    "a worker gives the same bytes as the main thread",
  );
});
