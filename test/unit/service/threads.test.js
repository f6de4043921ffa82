// What crosses threads arrives whole.
import t from "tap";
import { jsonPieces } from "../../../dist/base/json-pieces.js";
import { LoadThreads } from "../../../dist/catalog/load-threads.js";
import { pack, unpack } from "../../../dist/compute/parcel.js";
import { parseFits } from "../../../dist/fits/read.js";
import { writeFits } from "../../../dist/fits/write.js";
import { demoGridFiles, filesInMemory, loadGrid } from "../../../dist/index.js";
import { range } from "../../support/numbers.js";
import { eventTables } from "../../support/runs.js";

t.test("a parcel keeps values, shared arrays and shared memory", async (t) => {
  const [long, table] = [range(100).map((k) => ({ k, none: NaN })), new Float32Array(new SharedArrayBuffer(4))];
  const data = { long, again: long, short: [{ tables: range(40).map(() => table) }], nothing: null };
  const copy = await unpack(await pack(data));
  table[0] = 42;
  t.strictSame(copy, data);
  t.equal(copy.long, copy.again);
  t.equal(copy.short[0].tables[39][0], 42);
});

t.test("a loading thread learns what stands beside a stored run's file", async (t) => {
  const hdus = parseFits(writeFits(eventTables([[0, 1]]))).slice(1, 2);
  const files = { ...filesInMemory(demoGridFiles("demo")), beside: () => ({ hdus, warnings: ["took the first"] }) };
  const threads = new LoadThreads(1);
  t.teardown(() => threads.close());
  const [there, here] = [await threads.load("demo", files), await loadGrid("demo", files)];
  t.match(there.warnings.join(), /took the first/);
  t.strictSame(there.warnings, here.warnings);
});

t.test("JSON in pieces is JSON.stringify's", async (t) => {
  for (const document of [{}, { a: undefined, b: [], c: range(401), d: { e: [1] }, f: [undefined] }]) {
    let text = "";
    for await (const piece of jsonPieces(document)) text += piece;
    t.equal(text, JSON.stringify(document));
  }
});
