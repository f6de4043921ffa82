// What headers and file names say of a grid besides its tables.
import t from "tap";
import { inspectGrid } from "../../../dist/grid/load.js";
import { namedCondition } from "../../../dist/grid/named-conditions.js";
import { estimate, filesInMemory, writeIrfs } from "../../../dist/index.js";
import { gridFrom } from "../../support/grids.js";
import { areaOf } from "../../support/irfs.js";
import { near } from "../../support/numbers.js";
import { rawFile, rawTable } from "../../support/raw-fits.js";

/** A card is a value, or `[value, comment]`. */
const file = (cards, area = 100) =>
  writeIrfs(
    [areaOf([area])],
    Object.entries(cards).map(([key, value]) => [key, value].flat()),
  );
const folder = (headers, manifest) => ({
  ...Object.fromEntries(headers.map((cards, node) => [`t${node}.fits`, file(cards, 100 * (node + 1))])),
  ...(manifest && { "grid.yaml": JSON.stringify(manifest) }),
});
const ZENITH = { axes: [{ name: "zenith" }] };
const pair = (first, second, manifest = ZENITH) =>
  folder(
    [
      { ZEN_PNT: 20, ...first },
      { ZEN_PNT: 40, ...second },
    ],
    manifest,
  );
const warningsOf = async (files) => (await gridFrom(files)).warnings.join("\n");

t.test("zenith and azimuth in names", async (t) => {
  const names = {
    "SST1M_tel_021_Zen20deg_gcut0.7_pointlike_1.4deg_irfs.fits": [20, undefined],
    "irfZen20degAz180deg.fits": [20, 180],
    "irf_20deg_180Az.fits": [20, 180],
    "irf_180Az_20deg.fits": [20, 180],
    "20deg_az180.fits": [20, 180],
    "gamma_20deg_180deg_run1.fits": [20, 180],
    "irf_az_180deg_zd_23p5deg.fits": [23.5, 180],
    "theta_0.2_zd_40.fits": [40, undefined],
    "node_theta_23.63_az_100.758_/irf.fits.gz": [23.63, 100.758],
    "ze30_az0_gc0.7/irfs.fits": [30, 0],
    "irf_wobble0.4deg_40deg.fits": [40, undefined],
    "irf_offset_1deg_40deg.fits": [40, undefined],
    "gamma_20deg_102.2deg.fits": [20, 102.2],
    "offset_2deg.fits": [undefined, undefined],
    "irf_2deg_offset.fits": [undefined, undefined],
    "irf_0.4deg.fits": [undefined, undefined],
    "za05to35.fits": [undefined, undefined],
  };
  for (const [name, expected] of Object.entries(names))
    t.strictSame([namedCondition(name, "zenith"), namedCondition(name, "azimuth")], expected, name);
});

t.test("conditions that are no axes are kept, if all templates state them", async (t) => {
  const magic = [20, 40].map((zenith) => ({ PNT_ZD: zenith, PNT_AZ: 90, MUONEFF: "unknown" }));
  const grid = await gridFrom(folder(magic, ZENITH));
  t.strictSame(grid.space.nodes, [[20], [40]]);
  t.strictSame(grid.stated, { azimuth: [90, 90] });
  t.strictSame((await gridFrom(pair({ AZ_PNT: 90 }, {}))).stated, {});
  t.strictSame((await gridFrom({ "Prod5-North-20deg-AverageAz-4LSTs.fits": file({}) })).stated, {});
});

t.test("B_DEC and B_INC give the field", async (t) => {
  const radians = { B_DEC: [-Math.PI / 36, "rad"], B_INC: [Math.PI / 5, "rad"] };
  const forms = [
    radians,
    { B_DEC: -Math.PI / 36, B_INC: Math.PI / 5 },
    { B_DEC: "-5 deg", B_INC: "36 deg" },
    { B_DEC: 355, B_INC: 36 },
  ];
  for (const cards of forms)
    for (const manifest of [ZENITH, null]) {
      const { declination, inclination } = (await gridFrom(pair(cards, cards, manifest))).manifest.geomagnetic;
      near(t, [declination, inclination], [-5, 36], 1e-7);
    }
  const geomagnetic = { declination: -5, inclination: 50 };
  const overruled = await gridFrom(pair(radians, radians, { ...ZENITH, geomagnetic }));
  t.strictSame(overruled.manifest.geomagnetic, geomagnetic);
  t.match(overruled.warnings, [/inclination 50 deg, but B_DEC and B_INC .* inclination 36/]);
  const split = await gridFrom(pair(radians, { ...radians, B_INC: 1 }));
  t.equal(split.manifest.geomagnetic, undefined);
  t.match(split.warnings, [/disagree on the geomagnetic field/]);
});

t.test("a field that does not give the templates' b_delta is warned of", async (t) => {
  // In a vertical field, b_delta is the zenith angle.
  const manifest = {
    axes: [{ name: "zenith" }, { name: "b_delta" }],
    geomagnetic: { declination: 0, inclination: 90 },
  };
  const at = (B_DELTA) => warningsOf(folder([{ ZEN_PNT: 20, AZ_PNT: 0, B_DELTA }], manifest));
  t.equal(await at(20), "");
  t.match(await at(35), /b_delta=35, but the geomagnetic field .* gives 20/);
});

t.test("a place that the headers contradict is warned of", async (t) => {
  const placedAt = (zenith) => ({
    ...ZENITH,
    templates: [{ file: "t0.fits", point: { zenith } }, { file: "t1.fits" }],
  });
  t.match(await warningsOf(pair({}, {}, placedAt(30))), /t0.fits is placed at zenith=30, but its ZEN_PNT gives 20/);
  t.equal(await warningsOf(pair({}, {}, placedAt(20.3))), "");
  t.match(await warningsOf(pair({ ALT_PNT: 60 }, { ALT_PNT: 50 })), /^t0.fits .* its ALT_PNT gives 30 \[/);
});

t.test("different analyses load, with a warning", async (t) => {
  const differences = {
    TH_EFF: [0.75, 0.4],
    EVT_TYPE: ["software", "magic_only"],
    QUAL_CUT: ["a < 1", "a < 2"],
    ETRUE_SCALE: [1, 1.1],
  };
  for (const [key, [first, second]] of Object.entries(differences)) {
    const pattern = RegExp(`different analyses.*${key} is`);
    t.match(await warningsOf(pair({ [key]: first }, { [key]: second })), pattern);
    t.match(await warningsOf(pair({}, { [key]: second })), pattern);
    const grid = await gridFrom(pair({ [key]: second }, { [key]: second }));
    t.strictSame([grid.warnings, estimate(grid, "aeff", { zenith: 30 }).irf.keywords[key]], [[], second]);
  }
  t.equal(await warningsOf(pair({ ETRUE_SCALE: 1, QUAL_CUT: "a<1" }, { QUAL_CUT: "a < 1" })), "");
  t.equal(await warningsOf(folder([{ TH_EFF: 0.4 }, { TH_EFF: 0.8 }], { axes: [{ name: "th_eff" }] })), "");
  const named = {
    "SST1M_stereo_Zen20deg_gcut0.7_irfs.fits": file({}),
    "SST1M_stereo_Zen30deg_gcut0.8_irfs.fits": file({}),
  };
  t.match(await warningsOf(named), /the gammaness cut is "0.7" in .* but "0.8"/);
});

t.test("any other keyword that differs is named, unless it is an axis or bookkeeping", async (t) => {
  const remarks = async (files) => (await inspectGrid("test", filesInMemory(files))).remarks;
  const books = (run) => ({
    DATE: `2024-01-0${run}`,
    OBS_ID: run,
    CREATOR: `v${run}`,
    ALT_PNT: 90 - 20 * run,
    SAME: 1,
  });
  t.strictSame(await remarks(pair(books(1), books(2))), []);
  t.strictSame(await remarks(pair({ ATMOS: "winter" }, { ATMOS: "summer", MIRROR_STATE: 0.8 })), [
    'ATMOS differs between templates and is no axis: it is "winter" in t0.fits but "summer" in t1.fits [hidden-condition]',
    "MIRROR_STATE differs between templates and is no axis: it is not stated in t0.fits but 0.8 in t1.fits [hidden-condition]",
  ]);
});

t.test("nodes that nearly coincide are twins", async (t) => {
  const nodes = (...rows) =>
    gridFrom(
      folder(
        rows.map(([ZEN_PNT, B_DELTA, AZ_PNT]) => ({ ZEN_PNT, B_DELTA, AZ_PNT })),
        { axes: [{ name: "zenith" }, { name: "b_delta" }] },
      ),
    );
  const others = [
    [40, 55, 90],
    [30, 65, 90],
  ];
  for (const apart of [0.002, 0.05]) {
    const grid = await nodes([10, 50, 102], [10, 50 + apart, 248], ...others);
    t.strictSame(grid.positions, [[0, 1], [2], [3]]);
    const { irf } = estimate(grid, "aeff", { zenith: 10, b_delta: 50 + apart, azimuth: 248 });
    near(t, irf.data[0], [200], 1e-6, "a twin answers at its own place");
  }
  t.equal((await nodes([10, 50, 102], [10, 50.3, 248], ...others)).positions.length, 4, "too far apart");
  t.equal((await nodes([10, 50, 102], [10, 50.05, 102], ...others)).positions.length, 4, "one azimuth");
  t.equal((await nodes([10, 50, 102], [10, 50.05, 248], others[0])).positions.length, 3, "too few would be left");
});

t.test("map IRFs are named as unsupported", async (t) => {
  const map = rawFile([rawTable([{ name: "CHANNEL", values: [0] }], { EXTNAME: "PSF_BANDS" })], {
    BANDSHDU: "PSF_BANDS",
  });
  await t.rejects(gridFrom({ "psf.fits": map }), /psf.fits: HDU 0: map IRFs.*not supported/);
});
