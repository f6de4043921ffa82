import t from "tap";
import { readCondition } from "../../../dist/irf/gadf/position.js";
import { CLASSES, readFits, readIrfs, valuesOf, writeIrfs } from "../../../dist/index.js";
import { makeIrf, probabilities } from "../../support/irfs.js";
import { near, range } from "../../support/numbers.js";
import { edgeColumns, rawFile, rawTable } from "../../support/raw-fits.js";

const read = async (tables, options) => readIrfs(await readFits(rawFile(tables)), options);
const messages = ({ warnings }) => warnings.map(({ message }) => message).join("\n");

const ENERGY = edgeColumns("ENERG", [1, 2, 4, 8], "TeV");
const THETA = edgeColumns("THETA", [0, 1, 2], "deg");
/** 10 × (energy bin + 1) + offset bin, with energy running fastest. */
const AREA = [10, 20, 30, 11, 21, 31];
const TRANSPOSED = [10, 11, 20, 21, 30, 31];
const area = (more) => ({ name: "EFFAREA", values: AREA, TUNIT: "m2", TDIM: "(3,2)", ...more });
const plain = [...ENERGY, ...THETA, area()];

t.test("every legal way to store one AEFF gives the same table", async (t) => {
  const forms = {
    plain,
    "any column order": plain.toReversed(),
    "lower case": plain.map((column) => ({ ...column, name: column.name.toLowerCase() })),
    "other units": [
      ...edgeColumns("ETRUE", [1e3, 2e3, 4e3, 8e3], "GeV"),
      ...edgeColumns("THETA", [0, 60, 120], "arcmin"),
      area({ values: AREA.map((value) => value * 1e4), TUNIT: "cm**2" }),
    ],
    "scaled integers": [
      ...ENERGY,
      ...THETA,
      area({ type: "I", values: AREA.map((value) => 2 * value - 20), TSCAL: 0.5, TZERO: 10 }),
    ],
    heap: plain.map((column) => ({ ...column, heap: "P" })),
    "transposed by TDIM": [...ENERGY, ...THETA, area({ values: TRANSPOSED, TDIM: "( 2, 3 )" })],
    "transposed by CREF": [
      ...ENERGY,
      ...THETA,
      area({ values: TRANSPOSED, TDIM: undefined, CREF: "(THETA_LO:THETA_HI, ENERG_LO:ENERG_HI)" }),
    ],
    "fill after TDIM": [...ENERGY, ...THETA, area({ values: [...AREA, 99] })],
    descending: [
      ...ENERGY.map((column) => ({ ...column, values: column.values.toReversed() })),
      ...THETA,
      area({ values: [30, 20, 10, 31, 21, 11] }),
    ],
  };
  for (const [form, columns] of Object.entries(forms)) {
    const file = await read([rawTable(columns)]);
    const { data, axes } = file.irfs.aeff;
    near(t, [...data[0], ...axes[0].lo, ...axes[1].hi], [...AREA, 1, 2, 4, 1, 2], 1e-7, form);
    t.equal(messages(file), "");
  }
});

t.test("CREF decides between axes of equal length", async (t) => {
  const square = [...edgeColumns("ENERG", [1, 2, 4], "TeV"), ...THETA];
  const { irfs } = await read([
    rawTable([...square, area({ values: [1, 2, 3, 4], TDIM: "(2,2)", CREF: "(THETA_LO:THETA_HI,ENERG_LO:ENERG_HI)" })]),
  ]);
  t.equal(valuesOf(irfs.aeff).get(1, 0), 3);
});

t.test("what is ambiguous or wrong costs that component, with HDU and cause", async (t) => {
  const faults = [
    [[...ENERGY, ...THETA, area({ TUNIT: "m" })], /EFFAREA: the unit "m" cannot be converted/],
    [[...ENERGY, ...THETA, area({ CREF: "(THETA_LO:THETA_HI)" })], /does not name each/],
    [[...ENERGY, ...THETA, area({ values: [1, 2], TDIM: undefined })], /2 values, but the axes make 3 × 2/],
    [[...edgeColumns("ENERG", [1, 4, 2, 8], "TeV"), ...THETA, area()], /axis ENERG: bin 2/],
    [[...ENERGY, ...THETA, area(), area()], /2 columns are named EFFAREA/],
    [[...ENERGY, area()], /THETA_LO is missing/],
  ];
  for (const [columns, cause] of faults) {
    const { failures, irfs } = await read([rawTable(columns, { EXTNAME: "A", HDUCLAS4: "AEFF_2D" })]);
    t.match(failures.aeff, /^HDU 1 \(A\): /);
    t.match(failures.aeff, cause);
    t.notOk(irfs.aeff);
  }
  const cube = [
    ...ENERGY,
    ...edgeColumns("MIGRA", [0, 1, 2, 3]),
    ...THETA,
    { name: "MATRIX", values: range(18), TDIM: "(2,3,3)" },
  ];
  const file = await read([rawTable(plain), rawTable(cube)]);
  t.match(file.failures.edisp, /HDU 2: .*axis order is ambiguous/);
  t.ok(file.irfs.aeff);
});

t.test("assumptions and repairs are reported", async (t) => {
  t.match(
    messages(await read([rawTable([...ENERGY, ...THETA, area({ TUNIT: undefined })])])),
    /no unit; took GADF's m2/,
  );
  t.match(messages(await read([rawTable(plain, { DATASUM: "1" })])), /do not match DATASUM/);
  const holed = await read([rawTable([...ENERGY, ...THETA, area({ values: [NaN, -1, 3, 4, 5, 6] })])]);
  t.strictSame([...holed.irfs.aeff.data[0]], [0, 0, 3, 4, 5, 6]);
  t.match(messages(holed), /negative values.*\n.*NaN/);
});

t.test("an EDISP that sums to 1 holds probabilities, which matters on uneven bins", async (t) => {
  const edisp = (values) =>
    read([
      rawTable([
        ...edgeColumns("ENERG", [1, 2], "TeV"),
        ...edgeColumns("MIGRA", [0.5, 0.75, 1.25, 3.25]),
        ...edgeColumns("THETA", [0, 1], "deg"),
        { name: "MATRIX", values },
      ]),
    ]);
  const [summed, integrated] = [await edisp([0.25, 0.5, 0.25]), await edisp([1, 1, 0.125])];
  for (const { irfs } of [summed, integrated]) near(t, probabilities(irfs.edisp)[0], [0.25, 0.5, 0.25], 1e-6);
  t.match(messages(summed), /sum to 1/);
  t.equal(messages(integrated), "");
});

t.test("several tables of one component", async (t) => {
  const named = (EXTNAME, factor) =>
    rawTable([...ENERGY, ...THETA, area({ values: AREA.map((value) => value * factor) })], { EXTNAME });
  const two = [named("LOOSE", 2), named("TIGHT", 3)];
  t.match((await read(two)).failures.aeff, /HDU 1 \(LOOSE\), HDU 2 \(TIGHT\); name one under `hdus`/);
  t.equal((await read(two, { hdus: { aeff: "tight" } })).irfs.aeff.data[0][0], 30);
  const alike = [named("EFFECTIVE AREA", 2), named("EFFECTIVE AREA", 3)];
  t.equal((await read(alike, { hdus: { aeff: "HDU 2" } })).irfs.aeff.data[0][0], 30, "by its place");
  const standard = await read([...two, named("EFFECTIVE_AREA", 1)]);
  t.equal(standard.irfs.aeff.data[0][0], 10);
  t.match(messages(standard), /took EFFECTIVE_AREA/);
  t.equal(
    (await read([named("EFFECTIVE AREA (RECO)", 2), named("X", 1)])).irfs.aeff.data[0][0],
    10,
    "one in reconstructed energy is no candidate",
  );
});

t.test("cuts as a keyword and with one row a bin", async (t) => {
  const rows = (EXTNAME, TUNIT, values) =>
    rawTable(
      [
        { name: "low", values: [10, 100], TUNIT: "GeV" },
        { name: "high", values: [100, 1000], TUNIT: "GeV" },
        { name: "cut", values, TUNIT },
      ],
      { EXTNAME },
      { rows: 2 },
    );
  const { irfs } = await read([
    rawTable(plain, { HDUCLAS3: "POINT-LIKE", RAD_MAX: "0.25 deg" }),
    rows("GH_CUTS", undefined, [0.5, 0.75]),
    rows("AL_CUTS", "rad", [Math.PI / 18, Infinity]),
  ]);
  t.strictSame(
    [irfs.rad_max, irfs.gh_cuts, irfs.al_cuts].map(({ data }) => [...data[0]]),
    [[0.25], [0.5, 0.75], [10, Infinity]],
  );
  near(
    t,
    irfs.gh_cuts.axes.flatMap(({ lo, hi }) => [...lo, ...hi]),
    [0.01, 0.1, 0.1, 1, 0, 2],
    1e-12,
  );
});

t.test("every class survives writing and reading", async (t) => {
  for (const [name, { kind, component }] of Object.entries(CLASSES)) {
    const values = (bins) =>
      kind === "psf-parameters"
        ? [3, 0.1, 0.5, 0.2, 0.25, 0.3].slice(0, CLASSES[name].columns.length)
        : 1 + bins[0] + 2 * bins[1] + 7 * (bins[2] ?? 0);
    const original = makeIrf(name, values, { pointLike: true, keywords: { TELESCOP: "X", LO_THRES: 0.5 } });
    const once = readIrfs(await readFits(writeIrfs([original]))).irfs[component];
    t.strictSame({ ...once, data: null }, { ...original, data: null }, name);
    if (kind === "pdf")
      near(
        t,
        probabilities(once)[1][9] / probabilities(once)[1][2],
        probabilities(original)[1][9] / probabilities(original)[1][2],
        1e-6,
      );
    else t.strictSame(once.data.at(-1), original.data.at(-1));
  }
});

t.test("a triple Gaussian's SCALE follows from its shape", async (t) => {
  const { psf } = readIrfs(
    await readFits(
      writeIrfs([makeIrf("PSF_3GAUSS", ([bin]) => (bin ? [1, 1e-40, 0, 0, 0, 0] : [1, 0.1, 0.5, 0.2, 0, 0]))]),
    ),
  ).irfs;
  const squareRadians = (Math.PI / 180) ** 2;
  near(t, [...psf.data[0]], [1 / (2 * (0.01 + 0.5 * 0.04) * squareRadians), 0], 1e-6);
});

t.test("positions from headers", async (t) => {
  const condition = async (axis, primary, events = {}) =>
    readCondition(await readFits(rawFile([rawTable(THETA, { EXTNAME: "EVENTS", ...events })], primary)), axis);
  t.equal(await condition("zenith", { ZEN_PNT: "20.5 deg" }), 20.5);
  t.equal(await condition("zenith", {}, { ALT_PNT: 69.69974 }), 20.30026);
  t.equal(await condition("zenith", { CBD50001: "ZENITH(20.000)deg" }), 20);
  t.equal(await condition("azimuth", { CBD10001: "AZIMUTH(0-360)deg" }), undefined, "a range is no position");
  t.equal(await condition("muoneff", {}, { MUONEFF: "0.9" }), 0.9);
  t.equal(await condition("nsb", { NSB: 2 }), 2);
  near(t, await condition("b_delta", { "B_DELTA =                  0.5 / [rad]": undefined }), 28.64788976, 1e-9);
  await t.rejects(condition("zenith", { ZEN_PNT: 20 }, { ALT_PNT: 50 }), /20 in HDU 0 but 40 in HDU 1 \(EVENTS\)/);
});
