import { parse } from "csv-parse/sync";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { writeFits } from "../../../dist/fits/write.js";
import { demoGridFiles, demoIrfs, readFits, readIrfs, writeIrfs } from "../../../dist/index.js";
import { CLASSES } from "../../../dist/irf/classes.js";
import { isProblem, testApp } from "../../support/app.js";
import { DATA, needsData } from "../../support/data.js";
import { nested, writeFolder } from "../../support/grids.js";
import { near, range } from "../../support/numbers.js";
import { runCli } from "../../support/process.js";
import { tableOf } from "../../support/tables.js";

const LIST = `OBS_ID,ZEN_PNT,AZ_PNT,LIVETIME,MODE
1,20,350,1000,wobble
2,35,10,3000,wobble
3,55,180,500,on
4,80,0,500,on
5,20,,500,on
`;

const { app } = await testApp(t, undefined, { workers: 1 });
const post = (query, payload = LIST) => app.inject({ method: "POST", url: `/v1/grids/demo/groups?${query}`, payload });
const BINS = "bins=ZEN_PNT:0:40:60,az_pnt:270:90:270";
const irfsIn = async (bytes) => readIrfs(await readFits(bytes)).irfs;

t.test("a list by bins", async (t) => {
  const { groups, runs } = (await post(BINS)).json();
  t.same(
    groups.map((group) => [group.group_id, group.obs_ids, group.livetime]),
    [
      [0, [1, 2], 4000],
      [1, [], 0],
      [2, [], 0],
      [3, [3], 500],
    ],
  );
  t.match(runs.slice(3), [
    { group_id: null, error: { status: 422, detail: /row 5.*outside the grid/ } },
    { error: { detail: /no az_pnt/ } },
  ]);
  const [a, b] = runs.map(({ features }) => features?.psf_r68);
  near(t, Object.values(groups[0].spread.psf_r68), [(a + 3 * b) / 4, ((b - a) * Math.sqrt(3)) / 4, a, b], 1e-5);
  t.equal(groups[1].irfs, null);

  const reply = await app.inject({ method: "POST", url: `${groups[0].irfs}&format=fits`, payload: LIST });
  const [low, high, mean] = [demoIrfs({ zenith: 20 }), demoIrfs({ zenith: 35 }), await irfsIn(reply.rawPayload)];
  const [lowArea, highArea] = [low.aeff.data[0], high.aeff.data[0]];
  near(
    t,
    mean.aeff.data[0],
    lowArea.map((area, at) => (area + 3 * highArea[at]) / 4),
    1e-5,
    "the area by time",
    1,
  );
  // In the demo's PSF, 40 × 6 columns lie side by side, in the order of the area's cells.
  const byExposure = low.psf.data[0].map((value, at) => {
    const [first, second] = [lowArea[at % 240], 3 * highArea[at % 240]];
    return (first * value + second * high.psf.data[0][at]) / (first + second);
  });
  near(t, mean.psf.data[0], byExposure, 1e-4, "the PSF by exposure", 1);
  const { components } = (await post(`${BINS}&group_id=0`)).json();
  t.equal(Math.fround(components.aeff.values[20][1]), mean.aeff.data[0][60]);
});

t.test("runs with a stated zenith are weighted by any length that they state", async (t) => {
  for (const heading of ["ONTIME", "Duration", "Exposure"]) {
    const { groups } = (await post("bins=zenith:0:60", `zenith,${heading}\n20,60\n50,6000\n`)).json();
    t.equal(groups[0].livetime, 6060, heading);
  }
});

t.test("a group larger than a batch has the same average", async (t) => {
  const rows = range(45).map((row) => ({ zenith: row < 30 ? 20 : 35, livetime: row < 30 ? 1000 / 30 : 200 }));
  const [many, two] = [
    await post("values=x&group_id=0&format=fits", JSON.stringify(rows.map((row) => ({ ...row, x: 1 })))),
    await post(`${BINS}&group_id=0&format=fits`),
  ];
  const [a, b] = [await irfsIn(many.rawPayload), await irfsIn(two.rawPayload)];
  for (const component of ["aeff", "edisp", "psf", "bkg"])
    near(t, a[component].data[0], b[component].data[0], 1e-5, component, 1e-9);
});

t.test("by values, by derived zenith, in radians, and as CSV", async (t) => {
  const ids = async (...args) => (await post(...args)).json().runs.map((run) => run.group_id);
  t.same(await ids("values=mode"), [1, 1, 0, null, 0]);
  t.same(await ids("values=OBJECT:Mrk 421", "ZEN_PNT,OBJECT\n20,Mrk  421\n20,Mrk\u00a0421\n"), [0, 0]);
  t.same(await ids("bins=zenith:0:30:60", "ALT_PNT\n70\n40\n"), [0, 1]);
  t.same(await ids("bins=AZ_PNT:270:90:270", "ZEN_PNT,AZ_PNT [rad]\n20,6.2\n20,3.1\n"), [0, 1]);
  // From La Palma the Crab is 7 deg from the zenith at midnight on this date, and over 35 deg at nine.
  const tracks = ["2025-01-01T23:5", "2025-01-01T21:0"].map((hour) => ({
    ra: 83.633,
    dec: 22.014,
    tstart: `${hour}0Z`,
    tstop: `${hour}9Z`,
  }));
  t.same(await ids("bins=zenith:0:10:35:60", JSON.stringify(tracks)), [0, 2]);
  const rows = parse((await post("clusters=2&format=csv", "OBS_ID,ZEN_PNT\n=1+1,20\nb,21\nc,60\n")).body, {
    columns: true,
  });
  t.match(rows, [
    { obs_id: "'=1+1", group_id: "0", warnings: /all count alike/ },
    { group_id: "0" },
    { group_id: "1" },
  ]);
});

t.test("refusals", async (t) => {
  const cases = [
    ["", 400, /say how to group/],
    ["bins=ZEN_PNT:0,20,40", 400, /such as ZEN_PNT:0:20:40/],
    ["bins=NSB:0:1", 400, /no column NSB; the columns are OBS_ID, ZEN_PNT/],
    ["bins=MODE:0:1", 400, /no run can be grouped; run 1/],
    [`${BINS}&clusters=2`, 400, /either clusters/],
    [`${BINS}&linkage=ward`, 400, /need clusters/],
    [`${BINS}&format=fits`, 400, /one group_id comes as json or fits/],
    [`${BINS}&group_id=1`, 404, /group 1 has no runs/],
    [`${BINS}&group_id=4`, 404, /groups are 0 to 3/],
    [`${BINS}&offset=9`, 422, /offset 9 is outside/],
    ["clusters=2&features=rad_max", 400, /no run has rad_max/],
  ];
  for (const [query, status, detail] of cases) isProblem(t, await post(query), status, detail);
  isProblem(t, await post("clusters=1&format=datastore", "OBS_ID,ZEN_PNT\n1,20\n1,21\n"), 422, /OBS_ID 1/);
});

t.test("own IRFs that do not fit each other are not averaged", async (t) => {
  const area = (edges, more) => tableOf("AEFF_2D", [edges, [0, 1]], () => 1, more);
  const psf = tableOf(
    "PSF_KING",
    [
      [0.1, 10],
      [0, 1],
    ],
    () => [2, 0.1],
  );
  const field = [[0.1, 10], ...range(2).map(() => [-1, 0, 1])];
  const runs = [
    [area([0.1, 10]), psf],
    [area([0.1, 10])],
    [area([0.1, 2, 10])],
    [area([0.1, 10], { pointLike: true })],
    ...["hard", "loose"].map((EV_CLASS) => [area([0.1, 10], { keywords: { EV_CLASS } })]),
    ...["RADEC", "ALTAZ"].map((FOVALIGN) => [
      tableOf("BKG_3D", field, () => 1, { keywords: { FOVALIGN } }),
      area([0.1, 10]),
    ]),
  ];
  const rows = runs.flatMap((irfs, run) =>
    irfs.map((irf) => [run + 1, CLASSES[irf.class].component, CLASSES[irf.class].extname]),
  );
  const index = (name, columns) => writeFits([{ name, rows: columns[0].values.length, columns }]);
  const text = (name, value) => ({ name, type: "A", values: rows.map(value) });
  const folder = writeFolder(t, {
    "obs-index.fits": index("OBS_INDEX", [{ name: "OBS_ID", type: "J", values: runs.map((_, run) => run + 1) }]),
    "hdu-index.fits": index("HDU_INDEX", [
      { name: "OBS_ID", type: "J", values: rows.map(([id]) => id) },
      text("HDU_TYPE", ([, type]) => type),
      text("FILE_NAME", ([id]) => `${id}.fits`),
      text("HDU_NAME", ([, , name]) => name),
    ]),
    ...Object.fromEntries(runs.map((irfs, run) => [`${run + 1}.fits`, writeIrfs(irfs)])),
  });
  const { get } = await testApp(t, {}, { dataStores: [`mixed=${folder}`] });
  const ask = (query) => get(`/v1/data-stores/mixed/groups?bins=OBS_ID:0:9&${query}`);
  const { components, groups } = (await ask("obs_id=1,2&group_id=0")).json();
  t.same(
    [Object.keys(components), groups[0].warnings],
    [["aeff"], ["some of its runs have no psf, so the group has none"]],
  );
  t.match((await ask("obs_id=2,3")).json().groups, [{ irfs: null, warnings: [/1 energy_true bins against 2/] }]);
  t.match((await ask("obs_id=2,4&format=datastore")).json().detail, /runs 2 and 4 .* one is point-like/);
  t.match((await ask("obs_id=5,6")).json().groups, [{ irfs: String, warnings: [/differ in EV_CLASS/] }]);
  t.match((await ask("obs_id=7,8")).json().groups, [{ irfs: null, warnings: [/FOVALIGN is RADEC against ALTAZ/] }]);
});

t.test("the command line writes a data store, whose runs can be grouped again", async (t) => {
  const root = writeFolder(t, { ...nested({ demo: demoGridFiles("demo") }), "runs.csv": LIST, "out/.keep": "" });
  const [archive, out] = [join(root, "groups.tar.gz"), join(root, "out")];
  const made = runCli(["groups", join(root, "demo"), join(root, "runs.csv"), BINS, "--out", archive]);
  t.match(made, { status: 2, stderr: /run 5: it has no az_pnt\n2 of 5 runs are in no group/ });
  execFileSync("tar", ["-xzf", archive, "-C", out]);
  t.same(readFileSync(join(out, "data/group_0.fits")), (await post(`${BINS}&group_id=0&format=fits`)).rawPayload);
  const { groups } = JSON.parse(runCli(["groups", out, "values=GROUP_ID"]).stdout);
  t.same(
    groups.map((group) => [group.bounds[0].value, group.obs_ids, group.spread.aeff.deviation]),
    [
      [0, [1, 2], 0],
      [3, [3], 0],
    ],
  );
});

t.test("the published groups of 21 H.E.S.S. runs", needsData, async (t) => {
  const { get } = await testApp(t, undefined, { dataStores: [`hess=${join(DATA, "hess-dl3-dr1")}`] });
  const ids = [...range(15).map((step) => 33787 + step), 47802, 47803, 47804, 47827, 47828, 47829];
  const few = [33787, 33788, 33789, 33800, 33801];
  for (const features of ["&features=psf_r68,energy_resolution", ""]) {
    const { groups } = (await get(`/v1/data-stores/hess/groups?obs_id=${ids}&clusters=2${features}`)).json();
    t.same(
      groups.map((group) => group.obs_ids),
      [few, ids.filter((id) => !few.includes(id))],
      features || "by default",
    );
  }
  const { runs } = (await get("/v1/grids/demo/groups?store=hess&obs_id=33787,33794&bins=ZEN_PNT:0:30:60")).json();
  t.same(
    runs.map((run) => run.group_id),
    [1, 0],
    "and with a grid's IRFs",
  );
});
