import t from "tap";
import { estimate, gridWarnings, writeIrfs } from "../../../dist/index.js";
import { gridFiles, gridFrom, gridOf } from "../../support/grids.js";
import { areaOf, gaussianEdisp, makeIrf } from "../../support/irfs.js";

const at = (zenith, irfs) => [{ zenith }, irfs];
const two = (first, second, manifest) => gridOf([at(20, first), at(40, second)], manifest);
const aeff = areaOf([100, 200]);
const withEdges = (edges) => makeIrf("AEFF_2D", () => 100, { edges: { energy_true: edges } });
const fileAt = (cards, area = 100) => writeIrfs([areaOf([area])], Object.entries(cards));

t.test("templates must describe one analysis", async (t) => {
  await t.rejects(
    two({ aeff }, { aeff: withEdges([1, 2, 4.001]) }),
    /aeff of t0.fits and t1.fits: mismatched binning: energy_true bin 2/,
  );
  await t.rejects(two({ aeff }, { aeff: areaOf([1, 2, 3]) }), /2 energy_true bins against 3/);
  await t.resolves(
    two({ aeff: withEdges([0.1, 0.3, 0.7]) }, { aeff: withEdges([0.1, 0.3, 0.7].map(Math.fround)) }),
    "float32 rounding is no mismatch",
  );
  await t.rejects(two({ aeff }, { aeff: { ...aeff, pointLike: true } }), /full-enclosure is mixed with point-like/);
  const cut = (keywords) => ({ aeff: { ...aeff, keywords } });
  await t.rejects(two(cut({ GH_CUT: 0.7 }), cut({ GH_CUT: 0.8 })), /different cuts: GH_CUT is 0.7 against 0.8/);
  await t.rejects(two(cut({ GH_EFF: 0.7 }), cut({})), /different cuts/);
  await t.rejects(two(cut({ FOVALIGN: "RADEC" }), cut({ FOVALIGN: "ALTAZ" })), /FOVALIGN/);
  await t.rejects(gridOf([at(20, { aeff }), at(20, { aeff })]), /t0.fits and t1.fits are duplicate nodes/);
  const byEfficiency = await gridOf([0.5, 0.9].map((efficiency) => [{ efficiency }, cut({ GH_EFF: efficiency })]));
  t.equal(
    estimate(byEfficiency, "aeff", { efficiency: 0.6 }).irf.keywords.GH_EFF,
    0.6,
    "a cut may differ where it is an axis",
  );
});

t.test("a component that some templates lack is dropped with a warning, unless it is demanded", async (t) => {
  const nodes = [{ aeff, edisp: gaussianEdisp(1, 0.1) }, { aeff }];
  const grid = await two(...nodes);
  t.match(gridWarnings(grid), [/edisp is not served: it is missing from t1.fits/]);
  t.throws(() => estimate(grid, "edisp", { zenith: 30 }), /has no edisp \(it is missing/);
  await t.rejects(two(...nodes, { components: ["aeff", "edisp"] }), /edisp: it is missing/);
});

t.test("files with one component each form one node", async (t) => {
  const grid = await gridOf([at(20, { aeff }), at(20, { edisp: gaussianEdisp(1, 0.1) })]);
  t.strictSame(grid.nodes, [{ point: { zenith: 20 }, files: ["t0.fits", "t1.fits"] }]);
  t.equal(estimate(grid, "edisp", { zenith: 20 }).templates[0].file, "t1.fits");
});

t.test("a manifest's faults are named", async (t) => {
  const files = gridFiles([at(20, { aeff })]);
  const faults = {
    "axes: [{name: zenith, transfrom: cos}]":
      /grid.yaml: axes\[0\]: unknown key "transfrom"; the keys are name, transform/,
    "axes: [{name: zenith, transform: tan}]": /must be one of identity, cos, sin, sec, log, not "tan"/,
    "axes: [{name: method}]": /name of a query parameter/,
    "axes: [{name: Zenith}]": /must be written "zenith"/,
    "axes: [{name: zenith}": /not valid YAML.*line 1/,
    "title: x": /"axes" is missing/,
    "": /the file is empty/,
    "axes: [{name: zenith}]": /t0.fits: no header gives its zenith/,
    "{axes: [{name: zenith}], templates: [{file: ../t0.fits}]}": /lies outside the grid's folder/,
    "{axes: [{name: zenith}], templates: [{file: t9.fits}]}": /t9.fits is not in the grid's folder/,
    "{axes: [{name: zenith}], templates: [{file: t0.fits, point: {zenit: 20}}]}": /its point has "zenit"/,
    "{axes: [{name: zenith}], templates: [{file: t0.fits, point: {zenith: 20,5}}]}":
      /point\[5\] must be a number, with a point for decimals/,
    "{axes: [{name: zenith}], templates: [{file: t0.fits, point: {zenith: .nan}}]}": /zenith/,
    "{axes: [{name: zenith}], templates: [{file: t0.fits, point: {zenith: 95}}]}": /below 90/,
    "{axes: [{name: zenith}], templates: [{file: grid.yaml}]}": /grid.yaml: not a FITS file/,
  };
  for (const [manifest, cause] of Object.entries(faults))
    await t.rejects(gridFrom({ ...files, "grid.yaml": manifest }), cause, manifest);
});

t.test("a manifest reads the same however it was saved", async (t) => {
  const text =
    "title: Señal\naxes:\n  - name: zenith\ntemplates:\n  - file: .\\sub\\a.fits\n    point: { zenith: 20 deg }\n";
  const utf16 = Buffer.from(`\uFEFF${text}`, "utf16le");
  for (const saved of [
    text,
    `\uFEFF${text}`,
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
    utf16,
    Buffer.from(utf16).swap16(),
    Buffer.from(text, "latin1"),
  ]) {
    t.match(await gridFrom({ "grid.yaml": saved, "sub/a.fits": fileAt({}) }), {
      manifest: { title: "Señal" },
      nodes: [{ point: { zenith: 20 } }],
    });
  }
});

t.test("blank keys, quoted numbers and guessed code pages in a manifest", async (t) => {
  const load = (text) => gridFrom({ "grid.yaml": text, "a.fits": fileAt({ ZEN_PNT: 20 }) });
  const { manifest } = await load('title: 2024\nsite:\naxes: [{name: zenith, max_extrapolation: "2.5"}]');
  t.strictSame(manifest, { title: "2024", axes: [{ name: "zenith", max_extrapolation: 2.5 }] });
  t.match(gridWarnings(await load(Buffer.from("title: Señal\naxes: [{name: zenith}]", "latin1"))), [/not UTF-8/]);
});

t.test("the manifest's point wins over the headers, which fill in the rest", async (t) => {
  const manifest = "{axes: [{name: zenith}, {name: muoneff}], templates: [{file: a.fits, point: {zenith: 25}}]}";
  t.strictSame(
    (await gridFrom({ "grid.yaml": manifest, "a.fits": fileAt({ ZEN_PNT: 20, MUONEFF: 0.9 }) })).nodes[0].point,
    { zenith: 25, muoneff: 0.9 },
  );
});

t.test("the revision follows the content", async (t) => {
  const [first, again, other] = await Promise.all(
    [100, 100, 101].map((area) => gridFrom({ "a.fits": fileAt({ ZEN_PNT: 20 }, area) })),
  );
  t.equal(first.revision, again.revision);
  t.not(first.revision, other.revision);
});

t.test("of twin nodes, the one nearest in azimuth is taken", async (t) => {
  const nodes = [
    [10, 50, 180, 100],
    [40, 30, 100, 200],
    [40, 30, 260, 400],
    [40, 70, 0, 300],
  ];
  const grid = await gridFrom(
    Object.fromEntries(
      nodes.map(([ZEN_PNT, B_DELTA, AZ_PNT, area], k) => [
        `n${k}.fits`,
        fileAt({ ZEN_PNT, B_DELTA: `${B_DELTA} deg`, AZ_PNT }, area),
      ]),
    ),
  );
  t.strictSame(
    grid.space.axes.map(({ name }) => name),
    ["zenith", "b_delta"],
  );
  for (const method of ["auto", "linear", "nearest"]) {
    t.strictSame(
      [90, 350, -170].map(
        (azimuth) => estimate(grid, "aeff", { zenith: 40, b_delta: 30, azimuth }, { method }).irf.data[0][0],
      ),
      [200, 400, 400],
      method,
    );
  }
  t.match(estimate(grid, "aeff", { zenith: 40, b_delta: 30 }), {
    templates: [{ weight: 0.5 }, { weight: 0.5 }],
    warnings: [/twin nodes were averaged/],
  });
});

t.test("a manifest has to ask for rebinning; a folder without one gets it, and is told", async (t) => {
  const nodes = [{ aeff: withEdges([1, 2, 4, 8]) }, { aeff: withEdges([2, 4, 16]) }];
  await t.rejects(two(...nodes), /`rebin: true`/);
  const files = Object.fromEntries(
    nodes.map(({ aeff }, node) => [`t${node}.fits`, writeIrfs([aeff], [["ZEN_PNT", 20 + 20 * node]])]),
  );
  const grid = await gridFrom(files);
  t.equal(grid.manifest.rebin, true);
  t.match(grid.warnings.join("\n"), /set `rebin: true`.*3 energy_true bins against 2/);
  t.equal((await gridFrom({ "t0.fits": files["t0.fits"] })).manifest.rebin, undefined);
});
