// A stored run as the point of a query.
import t from "tap";
import { writeFits } from "../../../dist/fits/write.js";
import { isProblem, testApp } from "../../support/app.js";
import { writeFolder } from "../../support/grids.js";
import { CLOCK_CARDS, CRAB, hduNamed, hours, indexFiles, table } from "../../support/runs.js";

const hdus = (ids) => ids.map((id) => [id, "aeff", ".", "irfs.fits", "EFFECTIVE AREA"]);
const timed = indexFiles(
  {
    OBS_ID: [1, 2],
    RA_PNT: [CRAB.ra, CRAB.ra],
    DEC_PNT: [CRAB.dec, CRAB.dec],
    TSTART: [hours(21), hours(23)],
    TSTOP: [hours(22), hours(23.5)],
    ONTIME: [3600, 1800],
    LIVETIME: [3240, 1620],
  },
  hdus([1, 2]),
);
const types = { OBS_ID: [1, 1], EVENT_TYPE: ["a", "b"] };
const typed = {
  "obs-index.fits": writeFits([table("OBS_INDEX", { ...types, ZEN_PNT: [30, 31] }, CLOCK_CARDS)]),
  "hdu-index.fits": writeFits([
    table("HDU_INDEX", {
      ...types,
      HDU_TYPE: ["aeff", "aeff"],
      FILE_DIR: [".", "."],
      FILE_NAME: ["a.fits", "b.fits"],
      HDU_NAME: ["EFFECTIVE AREA", "EFFECTIVE AREA"],
    }),
  ]),
};
const dataStores = [`timed=${writeFolder(t, timed)}`, `typed=${writeFolder(t, typed)}`];
const { get } = await testApp(t, undefined, { dataStores });
const DEMO = "/v1/grids/demo";

t.test("event_type chooses among a run's rows", async (t) => {
  t.match((await get(`${DEMO}/irfs/aeff?store=typed&obs_id=1&event_type=b`)).json(), { point: { zenith: 31 } });
  t.match(
    (await get(`${DEMO}/irfs/aeff?store=typed&obs_id=1`)).json().warnings.join(),
    /event_type/,
    "never in silence",
  );
  isProblem(t, await get(`${DEMO}/irfs/aeff?zenith=30&event_type=b`), 400, /needs store and obs_id/);
});

t.test("intervals keep the run's dead time", async (t) => {
  const { intervals } = (await get(`${DEMO}/intervals?store=timed&obs_id=1&step=30min`)).json();
  t.same(
    intervals.map(({ livetime }) => livetime),
    [1620, 1620],
  );
});

t.test("a selection's limits may have units", async (t) => {
  for (const [query, ids] of Object.entries({
    "range=LIVETIME:45min:": [1],
    "range=LIVETIME::0.5h,RA_PNT:05h30m:05h40m": [2],
    "ra=05:34:32&dec=+22:00:50&radius=1arcmin&stop=now": [1, 2],
    "start=now": [],
  }))
    t.same(
      (await get(`/v1/data-stores/timed/runs?${query}`)).json().runs.map(({ obs_id }) => obs_id),
      ids,
      query,
    );
});

t.test("cut_layout=rows gives a row for each energy bin", async (t) => {
  const url = "/v1/grids/demo-point-like/irfs/rad_max?zenith=30&offset=0.5";
  const { shape } = (await get(url)).json();
  const { rawPayload } = await get(`${url}&cut_layout=rows&format=fits`);
  t.equal(hduNamed(rawPayload, "THETA_CUTS").header.number("NAXIS2"), shape[0]);
  isProblem(t, await get(`${url}&cut_layout=rows`), 400, /needs format=fits/);
});
