import t from "tap";
import { writeFits } from "../../../dist/fits/write.js";
import { demoIrfs } from "../../../dist/index.js";
import { gadfTable } from "../../../dist/irf/gadf/write.js";
import { isProblem, testApp } from "../../support/app.js";
import { gridFiles } from "../../support/grids.js";
import { post } from "../../support/runs.js";

const { get, app } = await testApp(t);
const DEMO = "/v1/grids/demo";
const SOURCE = "flux_amplitude=4e-11&spectral_index=2.5";
const NIGHT = "ra=83.633&dec=22.014&start=2025-01-01T22:00Z&stop=2025-01-02T00:00Z";

t.test("a typed value gives the answer of its plain number", async (t) => {
  const at = "time=2025-01-01T22:00Z";
  for (const [typed, plain] of [
    ["irfs/aeff?zenith=31.5deg", "irfs/aeff?zenith=31.5"],
    ["irfs/aeff?zenith=31:30:00&offset=30+arcmin", "irfs/aeff?zenith=31.5&offset=0.5"],
    ["irfs/aeff?zenith=3.15e+1", "irfs/aeff?zenith=31.5"],
    ["irfs/aeff?alt=58.5deg", "irfs/aeff?zenith=31.5"],
    ["irfs/aeff?alt=58.5&zenith=31.5", "irfs/aeff?zenith=31.5"],
    ["irfs/AEFF?zenith=30&method=Linear&format=FITS", "irfs/aeff?zenith=30&method=linear&format=fits"],
    ["irfs/aeff?zenith=30&energy_min=100GeV&energy_max=1PeV", "irfs/aeff?zenith=30&energy_min=0.1&energy_max=1000"],
    [`irfs/aeff?ra=05:34:30&dec=+22:00:36&${at}`, `irfs/aeff?ra=83.625&dec=22.01&${at}`],
    [`irfs/aeff?ra=05h34m30s&dec=-00:30:00&${at}`, `irfs/aeff?ra=83.625&dec=-0.5&${at}`],
    ["performance?zenith=30&energy=100GeV,1TeV&components=AEFF", "performance?zenith=30&energy=0.1,1&components=aeff"],
    ["performance/sweep?sweep_values=20deg,1800arcmin", "performance/sweep?sweep_values=20,30"],
    ["evaluate/PSF?zenith=30&energy=1&rad=6arcmin", "evaluate/psf?zenith=30&energy=1&rad=0.1"],
    [`counts?zenith=30&livetime=50h&${SOURCE}`, `counts?zenith=30&livetime=180000&${SOURCE}`],
    [
      "counts?zenith=30&livetime=00:20:00&flux_amplitude=4e-7 m-2 s-1 TeV-1&spectral_index=2.5",
      `counts?zenith=30&livetime=1200&${SOURCE}`,
    ],
    ["ogip/rmf?zenith=30&energy_edges=500GeV,2TeV", "ogip/rmf?zenith=30&energy_edges=0.5,2"],
    [`track?${NIGHT}&step=30min`, `track?${NIGHT}&step=1800`],
    [`intervals?${NIGHT}&step=1h`, `intervals?${NIGHT}&step=3600`],
  ]) {
    const [found, expected] = [await get(`${DEMO}/${typed}`), await get(`${DEMO}/${plain}`)];
    t.same([found.statusCode, found.rawPayload.equals(expected.rawPayload)], [200, true], typed);
  }
});

t.test("a value of the wrong kind is refused", async (t) => {
  for (const [query, detail] of [
    ["irfs?zenith=30TeV", /zenith must be a finite number in deg/],
    ["irfs?zenith=2h", /zenith must be/],
    ["irfs?zenith=30&alt=50", /do not add up to 90/],
    ["irfs?zenith=30&muoneff=0.8", /unknown parameter "muoneff"/],
    ["performance?zenith=30&psf_fraction=1deg", /psf_fraction must be a finite number such as/],
    [`counts?zenith=30&livetime=01:30&${SOURCE}`, /livetime must be .* 00:30:00/],
    ["performance/sweep?alt=60", /zenith is swept/],
  ])
    isProblem(t, await get(`${DEMO}/${query}`), 400, detail);
});

t.test("the edges of bins are converted to their column's unit", async (t) => {
  const list = "OBS_ID,ZEN_PNT,LIVETIME [min]\n1,25,10\n2,35,10\n3,35,40\n";
  const bins = "bins=zenith:0deg:1800arcmin:60deg,LIVETIME:0s:0.5h:1h";
  const { groups } = (await post(app, `${DEMO}/groups?${bins}`, list)).json();
  t.same(
    groups.map(({ obs_ids }) => obs_ids),
    [[1], [], [2], [3]],
  );
});

t.test("time=now is the present each time", async (t) => {
  const url = `${DEMO}/irfs/aeff?ra=0&dec=89&time=N%6Fw&timesys=TT`;
  t.context.clock = Date.parse("2025-03-01T22:00:00Z");
  const RealDate = Date;
  t.intercept(globalThis, "Date", {
    value: class extends RealDate {
      constructor(...given) {
        super(...(given.length ? given : [t.context.clock]));
      }
    },
  });
  // A request is remembered once its answer is in the cache.
  const [first] = [await get(url), await get(url), await get(url)];
  t.match(first.json().run.start, /^2025-03-01T22:00:00/);
  t.context.clock += 3600_000;
  const later = await get(url, { "if-none-match": first.headers.etag });
  t.match(later.json().run.start, /^2025-03-01T23:00:00/);
});

t.test("an axis with the name of an option", async (t) => {
  const along = (axis, values) =>
    gridFiles(
      values.map((value) => [{ [axis.name]: value }, demoIrfs({ zenith: 20 })]),
      { axes: [axis] },
    );
  const { get } = await testApp(t, {
    radius: along({ name: "on_radius" }, [0.1, 0.4]),
    hours: along({ name: "livetime", unit: "h" }, [0.5, 50]),
    bare: along({ name: "livetime" }, [0.5, 50]),
    words: along({ name: "lookup" }, [0, 5]),
  });
  const answer = async (path) => (await get(`/v1/grids/${path}`)).json();
  t.match(await answer(`radius/counts?on_radius=0.3&livetime=1h&${SOURCE}`), {
    point: { on_radius: 0.3 },
    on_radius: 0.3,
  });
  t.ok((await answer("radius/performance?on_radius=0.3")).psf_containment);
  for (const value of ["5", "300min"])
    t.match(await answer(`hours/counts?livetime=${value}&${SOURCE}`), { point: { livetime: 5 }, livetime: 18_000 });
  isProblem(t, await get(`/v1/grids/bare/counts?livetime=5&${SOURCE}`), 400, /livetime is both an axis.*`unit`/);
  t.match(await answer("bare/irfs/aeff?livetime=5"), { point: { livetime: 5 } }, "no clash on this route");
  t.match(await answer("words/evaluate/aeff?lookup=3"), { point: { lookup: 3 }, lookup: "linear" });
  t.match(await answer("words/evaluate/aeff?lookup=3&lookup=nearest"), { point: { lookup: 3 }, lookup: "nearest" });
});

t.test("a condition that only the templates state is compared, also by a run's link", async (t) => {
  const nodes = [0.7, 0.9].map((muoneff) => [{ muoneff }, demoIrfs({ zenith: 20 })]);
  const files = gridFiles(nodes);
  for (const [at, [, irfs]] of nodes.entries())
    files[`t${at}.fits`] = writeFits(Object.values(irfs).map((irf) => gadfTable(irf, [["ZEN_PNT", 20]])));
  const { get, app } = await testApp(t, { flat: files });
  const url = "/v1/grids/flat/irfs/aeff?muoneff=0.8";
  t.same((await get(`${url}&zenith=20`)).json().warnings, []);
  t.match((await get(`${url}&alt=66deg`)).json().warnings, [/zenith is 24/]);
  isProblem(t, await get(`${url}&zenith=60`), 422, /outside the grid/);
  isProblem(t, await get(`${url}&azimuth=60`), 400, /unknown parameter "azimuth"/);
  const { runs } = (await post(app, "/v1/grids/flat/runs", "OBS_ID,ZEN_PNT,MUONEFF\n1,24,0.8\n")).json();
  t.match((await get(runs[0].irfs)).json().warnings, [/zenith is 24/]);
});
