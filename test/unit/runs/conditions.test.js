import t from "tap";
import { writeFits } from "../../../dist/fits/write.js";
import { demoIrfs, writeIrfs } from "../../../dist/index.js";
import { isProblem, testApp } from "../../support/app.js";
import { gridFrom } from "../../support/grids.js";
import { CRAB, eventTables, hduNamed, hours, LA_PALMA, post, query } from "../../support/runs.js";

/** Two templates along `axis`, whose headers state `cards`. */
function folder(axis, values, cards, more = {}) {
  const file = writeIrfs([demoIrfs({ zenith: 20 }).aeff], Object.entries(cards));
  const templates = values.map((value, node) => ({ file: `${node}.fits`, point: { [axis]: value } }));
  return {
    "0.fits": file,
    "1.fits": file,
    "grid.yaml": JSON.stringify({ axes: [{ name: axis }], templates, ...more }),
  };
}

const { app, get } = await testApp(t, {
  flat: folder("azimuth", [0, 360], { ZEN_PNT: 20 }, { site: LA_PALMA }),
  nowhere: folder("nsb", [1, 2], { ZEN_PNT: 20 }),
  north: folder("zenith", [0, 70], { AZ_PNT: 0, MUONEFF: 0.8 }, { site: LA_PALMA }),
  four: folder("zenith", [0, 70], { N_TELS: 4, NSBLEVEL: 5 }, { site: LA_PALMA }),
  hours: folder("livetime", [0.25, 1], {}, { axes: [{ name: "livetime", unit: "h" }] }),
});
const aeff = (grid, parameters) => get(`/v1/grids/${grid}/irfs/aeff?${query(parameters)}`);
const runs = async (grid, rows, more = "") =>
  (await post(app, `/v1/grids/${grid}/runs${more}`, JSON.stringify(rows))).json().runs;

t.test("a zenith that is no axis", async (t) => {
  const rows = [20.2, 25, 60].map((zenith) => ({ zenith, azimuth: 90 }));
  const [same, near, far] = await runs("flat", rows);
  t.same(same.warnings, []);
  // cos 20° / cos 25° = 1.037
  t.match(near, { extrapolated: false, warnings: [/zenith is 25, but the templates are for zenith 20.*1\.037/] });
  t.match(far.error, { status: 422, detail: /zenith=60 is outside the grid/ });
  isProblem(t, await aeff("flat", rows[2]), 422, /zenith=60 is outside the grid/);

  const allowed = (await runs("flat", rows, "?extrapolation=nearest"))[2];
  t.match(allowed, { extrapolated: true, warnings: [/zenith is 60/] });
  t.match((await get(allowed.irfs)).json(), { extrapolated: true, warnings: [/zenith is 60/] }, "its link says so too");
});

t.test("a zenith that a target implies", async (t) => {
  // The Crab is at about 55°, 28° and 20° then.
  const [low, higher, high] = ["20:00", "22:00", "22:35"].map((hour) => `2025-01-01T${hour}Z`);
  isProblem(t, await aeff("flat", { ...CRAB, time: low }), 422, /outside the grid/);
  t.match((await aeff("flat", { ...CRAB, time: higher })).json().warnings, [/zenith is 2\d/]);
  isProblem(t, await aeff("flat", { ...CRAB, gti: `2025-01-01T21:30Z/${high}` }), 422, /outside/);
  const { samples } = (
    await get(`/v1/grids/flat/track?${query({ ...CRAB, start: low, stop: high, step: 1e4 })}`)
  ).json();
  t.same(
    samples.map(({ status }) => status),
    ["outside-grid", "ok"],
  );

  const rows = [{ ...CRAB, time: low, nsb: 1 }];
  t.match((await runs("nowhere", rows))[0].warnings, [/the run's zenith is not known/]);
  const placed = { GEOLAT: LA_PALMA.latitude, GEOLON: LA_PALMA.longitude, runs: rows };
  t.match((await runs("nowhere", placed))[0].error.detail, /outside the grid/, "at the list's own site");
});

t.test("other conditions give warnings", async (t) => {
  const [same, other] = await runs("north", [
    { zenith: 30, azimuth: 355, muoneff: 0.805 },
    { zenith: 30, azimuth: 180, muoneff: 0.6 },
  ]);
  t.same(same.warnings, []);
  t.match(other.warnings.sort(), [/azimuth is 180, but the templates are for azimuth 0/, /muoneff is 0.6, but .* 0.8/]);
  t.match((await aeff("north", { zenith: 30, muoneff: 0.6 })).json().warnings, [/muoneff is 0.6/]);
  isProblem(t, await aeff("north", { zenith: 30, nsb: 2 }), 400, /unknown parameter "nsb"/);
});

t.test("intervals and tracks compare what they are told", async (t) => {
  const span = query({ ...CRAB, start: "2025-01-01T21:00Z", stop: "2025-01-01T21:20Z", muoneff: 0.5 });
  const [part] = (await get(`/v1/grids/north/intervals?${span}&step=1200`)).json().intervals;
  t.match(part.warnings.join(), "muoneff is 0.5, but");
  t.match(part.irfs, "muoneff=0.5");
  t.match((await get(`/v1/grids/north/track?${span}`)).json().warnings.join(), "muoneff is 0.5, but");
});

t.test("the number of telescopes and the noise level, in a list and in an event file", async (t) => {
  const [same, other] = await runs(
    "four",
    [4, 3].map((count) => ({ zenith: 30, N_TELS: count, NSBLEVEL: 5 })),
  );
  t.same(same.warnings, []);
  t.match(other.warnings, [/n_tels is 3, but the templates are for n_tels 4/]);
  const file = writeFits(eventTables([[hours(21), hours(21.2)]], [["NSBLEVEL", 9]]));
  t.match((await post(app, "/v1/grids/four/dl3", file)).body, "nsblevel is 9");
});

t.test("an event file's LIVETIME is in seconds, whatever the unit of an axis of that name", async (t) => {
  const file = writeFits(eventTables([[hours(21), hours(21.5)]], [["LIVETIME", 1800]]));
  const { header } = hduNamed((await post(app, "/v1/grids/hours/dl3", file)).rawPayload, "EFFECTIVE AREA");
  t.equal(header.get("PARVAL1"), 0.5);
});

t.test("names that differ in a condition are warned of, with a manifest as without", async (t) => {
  const file = writeIrfs([demoIrfs({ zenith: 20 }).aeff]);
  const files = { "irfs_zen_10_gh-eff_0.4.fits": file, "irfs_zen_40_gh-eff_0.9.fits": file };
  const templates = Object.keys(files).map((name, node) => ({ file: name, point: { zenith: 10 + 30 * node } }));
  for (const manifest of [{}, { "grid.yaml": JSON.stringify({ axes: [{ name: "zenith" }], templates }) }]) {
    const { warnings } = await gridFrom({ ...files, ...manifest });
    t.equal(warnings.filter((text) => text.includes("also differ in gh_eff (0.4 to 0.9)")).length, 1);
  }
});

t.test("an axis stands for the gammaness cut only if its name says so", async (t) => {
  const file = writeIrfs([demoIrfs({ zenith: 20 }).aeff]);
  const files = { "gh-eff_0.4.fits": file, "gh-eff_0.9.fits": file };
  for (const [name, warned] of Object.entries({ height: true, night: true, gh_cut: false, cut_gh: false })) {
    const templates = Object.keys(files).map((file, node) => ({ file, point: { [name]: node } }));
    const { warnings } = await gridFrom({ ...files, "grid.yaml": JSON.stringify({ axes: [{ name }], templates }) });
    t.equal(/also differ in gh_eff/.test(warnings.join()), warned, name);
  }
});
