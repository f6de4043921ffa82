import t from "tap";
import { demoIrfs, writeIrfs } from "../../../dist/index.js";
import { isProblem, testApp } from "../../support/app.js";
import { CRAB, LA_PALMA, post, query } from "../../support/runs.js";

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
