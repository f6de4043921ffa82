import t from "tap";
import { readFits, writeArf, writeRmf } from "../../../dist/index.js";
import { readTable } from "../../../dist/tables/read.js";
import { columnOf } from "../../../dist/tables/table.js";
import { near } from "../../support/numbers.js";
import { logEdges, tableOf } from "../../support/tables.js";
import { findColumn, parseTable, readNumbers } from "../../../dist/fits/table.js";

const PLANE = [logEdges(0.1, 100, 3), [0, 1]];
const aeff = tableOf("AEFF_2D", PLANE, (energy) => 1000 + 100 * Math.log(energy), { keywords: { LO_THRES: 0.3 } });
const psf = tableOf("PSF_3GAUSS", PLANE, (energy) => [1, energy < 1 ? 0 : 0.1, 0, 0, 0, 0]);
const edisp = tableOf("EDISP_2D", [PLANE[0], [0.5, 1, 1.5], [0, 1]], () => 1);

async function columnsOf(file, hdu, ...names) {
  const table = await readTable(file, { hdu, expect: names });
  return names.map((name) => table.rows.map((row) => row.cell(columnOf(table, name))));
}

t.test("an ARF is in keV and cm², with the containment if asked", async (t) => {
  const trueEnergy = { edges: [0.01, 0.04, 4, 25] };
  const [low, area] = await columnsOf(writeArf({ aeff }, { trueEnergy }), "SPECRESP", "ENERG_LO", "SPECRESP");
  const expected = [0, 1e7 + 1e6 * Math.log(0.4), 1e7 + 1e6 * Math.log(10)];
  near(t, low, [1e7, 4e7, 4e9], 1e-6);
  near(t, area, expected, 1e-6);
  const file = writeArf({ aeff, psf }, { trueEnergy, onRadius: 0.1 });
  near(t, (await columnsOf(file, "SPECRESP", "SPECRESP"))[0], [0, 0, expected[2] * (1 - Math.exp(-0.5))], 1e-6);
  const { header } = (await readFits(file))[1];
  t.same(
    ["LO_THRES", "RAD_MAX", "THETA"].map((key) => header.number(key)),
    [0.3, 0.1, 0.5],
  );
  t.match([header.text("WARN1"), header.text("WARN2")], [/0.01 and 0.04 TeV .* outside/, /0.04 and 4 TeV .* no PSF/]);
});

t.test("an RMF holds the probability of each channel", async (t) => {
  const file = writeRmf({ edisp }, { trueEnergy: { edges: [1, 4, 16] }, energy: { edges: [0.5, 1, 1.5, 4, 6] } });
  const table = parseTable((await readFits(file)).find(({ name }) => name === "MATRIX"));
  const [first, count] = ["F_CHAN", "N_CHAN"].map((name) => [...readNumbers(table, findColumn(table, name))]);
  t.same(
    [first, count],
    [
      [1, 3],
      [2, 1],
    ],
  );
  const heap = Buffer.from(table.data.subarray(table.heapStart));
  // 2 TeV spreads evenly over 1 to 3 TeV, and 8 TeV over 4 to 12.
  near(
    t,
    [0, 4, 8].map((at) => heap.readFloatBE(at)),
    [0.25, 0.75, 0.25],
    1e-6,
  );
});

t.test("the two files share their default bins", async (t) => {
  const wider = tableOf("EDISP_2D", [logEdges(0.01, 1000, 7), [0.5, 1.5], [0, 1]], () => 1);
  const [arf] = await columnsOf(writeArf({ aeff, edisp: wider }), "SPECRESP", "ENERG_HI");
  const [rmf] = await columnsOf(writeRmf({ aeff, edisp: wider }), "MATRIX", "ENERG_HI");
  t.same(rmf, arf);
  near(t, arf, logEdges(1e8, 1e11, 90).slice(1), 1e-6);
});

t.test("bad bins are refused", async (t) => {
  const refused = (trueEnergy, message) => t.throws(() => writeArf({ aeff }, { trueEnergy }), message);
  refused({ edges: [1] }, /need 2 to 1001 edges/);
  refused({ edges: [1, 3, 2] }, /must rise, but 2 follows 3/);
  refused({ edges: [1, 2], min: 1 }, /not both/);
  refused({ min: 200 }, /runs from 200 to 100 TeV/);
  refused({ perDecade: 500 }, /1500 true energy bins; the limit is 1000/);
});
