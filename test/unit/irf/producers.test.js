// Tables as the pipelines of docs/producers.md write them.
import t from "tap";
import { estimate, readFits, readIrfs, writeIrfs } from "../../../dist/index.js";
import { gridFrom } from "../../support/grids.js";
import { areaOf, probabilities } from "../../support/irfs.js";
import { near } from "../../support/numbers.js";
import { edgeColumns, rawFile, rawTable } from "../../support/raw-fits.js";

const read = async (...tables) => readIrfs(await readFits(rawFile(tables)));
const messages = ({ warnings }) => warnings.map(({ message }) => message).join("\n");
const energy = (...edges) => edgeColumns("ENERG", edges, "TeV");
const theta = (...edges) => edgeColumns("THETA", edges, "deg");
const CREF = "(ENERG_LO:ENERG_HI,THETA_LO:THETA_HI)";
const rates = (values, TDIM) => ({ name: "BKG", values, TUNIT: "s-1 MeV-1 sr-1", TDIM, CREF });
const area = (value) => ({ name: "EFFAREA", values: [value], TUNIT: "m2" });
const edisp = (migra, values, TUNIT) =>
  rawTable([...energy(1, 2), ...edgeColumns("MIGRA", migra), ...theta(0, 1), { name: "MATRIX", values, TUNIT }]);

t.test("where TDIM contradicts CREF, the lengths decide if they can", async (t) => {
  const file = await read(
    rawTable([...energy(1, 2, 4, 8), ...theta(0, 1, 2), rates([900, 800, 90, 80, 9, 8], "(2,3)")]),
  );
  t.strictSame([...file.irfs.bkg.data[0]], [900, 90, 9, 800, 80, 8]);
  t.match(messages(file), /contradicts CREF.*read as \(offset, energy\)/);
  const cube = { name: "MATRIX", values: Array(12).fill(1), TDIM: "(2,2,3)", CREF: "(ENERG_LO,MIGRA_LO,THETA_LO)" };
  const open = await read(
    rawTable([...energy(1, 2, 4, 8), ...edgeColumns("MIGRA", [0, 1, 2]), ...theta(0, 1, 2), cube]),
  );
  t.match(open.failures.edisp, /contradicts CREF/);
});

t.test("lstchain's square background is read so that it falls with energy", async (t) => {
  const lst = { CREATOR: "pyirf v0.12.0", INSTRUME: "LST-1" };
  const [upright, turned] = [
    [900, 9, 800, 8],
    [900, 800, 9, 8],
  ];
  const values = async (stored, cards) => [
    ...(await read(rawTable([...energy(1, 10, 100), ...theta(0, 1, 2), rates(stored, "(2,2)")], cards))).irfs.bkg
      .data[0],
  ];
  t.strictSame(await values(turned, lst), upright);
  t.strictSame(await values(upright, lst), upright);
  t.strictSame(await values(turned, {}), turned, "another producer's CREF is believed");
});

t.test("an endless offset bin ends at 180 deg", async (t) => {
  const { irfs } = await read(rawTable([...energy(1, 2), ...theta(0, Infinity), area(5)]));
  t.strictSame([...irfs.aeff.axes[1].hi, ...irfs.aeff.data[0]], [180, 5]);
});

t.test("an EDISP's energy label is ignored, and no other", async (t) => {
  const file = await read(edisp([0.5, 1, 1.5], [0.5, 1.5], "GeV"));
  t.strictSame([...file.irfs.edisp.data[0]], [0.5, 1.5]);
  t.match(messages(file), /labelled GeV/);
  t.match((await read(edisp([0.5, 1, 1.5], [0.5, 1.5], "m2"))).failures.edisp, /cannot be converted/);
});

t.test("a first migra bin that is centred on 0 keeps its probability", async (t) => {
  const shares = [0.1, 0.3, 0.6];
  for (const stored of [shares, shares.map((share) => share / 0.5)]) {
    const { irfs } = await read(edisp([-0.25, 0.25, 0.75, 1.25], stored));
    t.equal(irfs.edisp.axes[1].lo[0], 0);
    near(t, probabilities(irfs.edisp)[0], shares, 1e-6);
    const grid = await gridFrom({ "ze20deg.fits": rawFile([edisp([-0.25, 0.25, 0.75, 1.25], stored)]) });
    near(t, probabilities(estimate(grid, "edisp", { zenith: 20 }).irf)[0], shares, 1e-6, "also in an estimate");
  }
  t.match((await read(edisp([-1, -0.5, 0.5, 1.5], shares))).failures.edisp, /must be positive/);
});

t.test("ctapipe's area for protons is not the effective area", async (t) => {
  const named = (EXTNAME, value) => rawTable([...energy(1, 2), ...theta(0, 1), area(value)], { EXTNAME });
  const file = await read(named("EFFECTIVE AREA PROTONS", 1), named("EFFECTIVE AREA", 7));
  t.strictSame([file.irfs.aeff.data[0][0], file.warnings], [7, []]);
});

t.test("analysis keywords survive writing, also long ones", async (t) => {
  const keywords = {
    TH_EFF: 0.75,
    ETRUE_SCALE: 1.15,
    QUAL_CUT: "a < 1 & ".repeat(20) + "b",
    THETA_CUTS: "it's ".repeat(30) + "x",
  };
  const bytes = writeIrfs([areaOf([1], { keywords })]);
  t.match(bytes.toString("latin1"), /HIERARCH ETRUE_SCALE = +1.15/);
  t.strictSame(readIrfs(await readFits(bytes)).irfs.aeff.keywords, keywords);
});
