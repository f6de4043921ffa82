import { parse } from "csv-parse/sync";
import t from "tap";
import { RUN_PROGRESS } from "../../../dist/compute/run-batches.js";
import { parseTime, readSpectrumTable, readTargets } from "../../../dist/index.js";
import { isProblem, testApp } from "../../support/app.js";
import { near, range } from "../../support/numbers.js";

const { app, get } = await testApp(t);
const ask = (path) => get(`/v1/grids/${path}`);
const json = async (path) => (await ask(path)).json();
const post = (path, payload) => app.inject({ method: "POST", url: `/v1/grids/${path}`, payload });
const table = (reply) => parse(reply.body, { columns: true });
const CRAB = "ra=83.633&dec=22.014";
const NIGHT = "start=2024-12-30T12:00Z&stop=2024-12-31T12:00Z";
const LIST = `name,ra,dec,flux_crab
faint,05:34:32,+22:00:52,0.0001
=1+1,83.6,far,1
south,83,-70,1
"Crab, M1",83.633,22.014,1
007,83.633,22.014,0.1
`;

t.test("a sensitivity's flux has the significance in counts", async (t) => {
  const curve = await json("demo/sensitivity?zenith=30&livetime=5h");
  const bin = curve.limited_by.lastIndexOf("significance");
  const source = `flux_amplitude=${curve.e2dnde[bin] / 1.602176634}&spectral_index=2&on_radius=${curve.on_radius[bin]}`;
  near(t, (await json(`demo/counts?zenith=30&livetime=5h&${source}`)).significance[bin], 5, 3e-3);
  const rows = table(await ask("demo/sensitivity?zenith=30&livetime=5h&format=csv"));
  t.same([Number(rows[bin].e2dnde), rows[bin].limited_by], [curve.e2dnde[bin], "significance"]);
  isProblem(t, await ask("demo-point-like/sensitivity?zenith=30&livetime=5h"), 404, /no bkg/);
});

t.test("a detection's live time has the significance in counts", async (t) => {
  for (const source of [
    "flux_crab=0.05&energy_min=0.2",
    "flux_crab=0.3&spectral_index=3&cutoff_energy=2&decay_index=0.7&decay_delay=10min",
    "spectrum_energy=100GeV,1,10&spectrum_dnde=1e-9,2e-12,1e-15",
  ]) {
    const { livetime } = await json(`demo/detection?zenith=40&${source}`);
    near(t, (await json(`demo/counts?zenith=40&${source}&livetime=${livetime}`)).total.significance, 5, 1e-6, source);
    const track = `${CRAB}&start=2024-12-30T20:30Z&${source}`;
    const along = await json(`demo-2d/detection?${track}`);
    const { total } = await json(`demo-2d/counts?${track}&stop=${along.stop}&livetime=${along.livetime}`);
    near(t, total.significance, 5, 1e-3, "along a track");
  }
});

t.test("never, and why", async (t) => {
  const never = (query) => json(`demo/detection?${CRAB}&start=2024-12-31T03:30Z&${query}`);
  t.match(await never("flux_crab=0.001"), {
    livetime: null,
    reason: "leaves-grid",
    detail: /leaves the grid at 2024-12-31T04:5/,
  });
  t.match(await never("flux_crab=0.001&extrapolation=nearest"), { livetime: null, reason: "sets", extrapolated: true });
  t.match(await never("flux_crab=0.001&stop=2024-12-31T04:00Z"), { reason: "time-limit", total: { livetime: 1800 } });
  t.match(await never("flux_crab=0.001&sun_altitude_max=-50"), { reason: "daylight" });
  t.match(await never("flux_crab=0.1&decay_index=2&decay_onset=2024-12-31T03:29Z"), { reason: "fades" });
  t.match(table(await ask("demo/detection?zenith=20&flux_crab=1e-9&format=csv")), [
    { livetime: "", reason: "time-limit" },
  ]);
  isProblem(t, await ask("demo/detection?ra=83&dec=-80&start=2024-12-31T12:00Z&flux_crab=1"), 422, /below the horizon/);
});

t.test("a source that is incomplete or contradictory is refused", async (t) => {
  for (const [query, detail] of [
    ["spectral_index=2", /"flux_amplitude" is missing/],
    ["flux_amplitude=1e-11", /"spectral_index" is missing/],
    ["flux_amplitude=1e-11&flux_crab=1", /not both/],
    ["flux_crab=1&spectrum_energy=1,2&spectrum_dnde=1,1", /leave out flux_crab/],
    ["spectrum_energy=1,2,3&spectrum_dnde=1,1", /3 energies and 2 values/],
    ["flux_crab=1&spectrum_energy=1,2&spectrum_attenuation=0.1,3", /not τ/],
    ["flux_crab=1&decay_index=1", /needs decay_delay/],
    ["flux_crab=1&decay_index=1&decay_onset=2025-01-01T00:00Z", /for a point, give decay_delay/],
  ])
    isProblem(t, await ask(`demo/detection?zenith=30&${query}`), 400, detail);
});

t.test("a plan ranks its targets, and a bad row costs only itself", async (t) => {
  const { targets, warnings } = (await post(`demo-2d/plan?${NIGHT}`, LIST)).json();
  t.same(
    targets.map(({ rank, name }) => [rank, name]),
    [
      [1, "Crab, M1"],
      [2, "007"],
      [3, "faint"],
      [4, "south"],
      [null, "=1+1"],
    ],
  );
  t.match(targets[4].error, { status: 422, detail: /row 3: column dec/ });
  t.notMatch(warnings.join(), /moonlight|assumed/);

  const [window] = targets[1].windows;
  const source = `${CRAB}&flux_crab=0.1&start=${window.start}`;
  const { total } = await json(`demo-2d/counts?${source}&stop=${window.stop}&livetime=${window.duration}`);
  near(t, window.significance, total.significance, 0.01);
  near(t, window.time_to_detection, (await json(`demo-2d/detection?${source}`)).livetime, 0.02);
  const best = await json(`demo-2d/performance?${CRAB}&time=${window.best_time}`);
  near(t, window.energy_threshold_rate, best.energy_threshold_rate, 0.01);

  const rows = table(await post(`demo-2d/plan?${NIGHT}&format=csv`, LIST));
  t.same(
    rows.map(({ name }) => name),
    ["Crab, M1", "007", "faint", "south", "'=1+1"],
  );
  t.match(rows[1], { rank: "2", start: window.start, significance: String(window.significance) });
  const lines = (await post(`demo-2d/plan?${NIGHT}&format=ndjson`, LIST)).body
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  t.same([lines[0].count, lines[5].windows, lines[6]], [5, [window], { ranking: [3, 4, 0, 2] }]);
});

t.test("a plan says what it assumes, and refuses what fails every target", async (t) => {
  const plain = "name,ra,dec,redshift\nCrab,83.633,22.014,0\n";
  const { warnings } = (await post("demo/plan?start=2025-01-05&stop=2025-01-07&moon_separation_min=30", plain)).json();
  for (const words of [
    /dark-sky templates do not describe moonlight/,
    /passed over: redshift/,
    /the Crab's is assumed/,
  ])
    t.match(warnings.join(), words);
  const blind = (await post(`demo-point-like/plan?${NIGHT}`, plain)).json();
  t.match(blind.targets, [
    { significance: null, time_to_detection: null, signal: Number, energy_threshold_rate: Number },
  ]);
  isProblem(t, await post("demo/plan?start=2025-01-01&stop=2026-02-01", plain), 400, /limit is 366/);
  isProblem(t, await post(`demo/plan?${NIGHT}&offset=9`, plain), 422, /offset 9 is outside/);
  isProblem(t, await post(`demo/plan?${NIGHT}&flux_amplitude=1e-11`, plain), 400, /spectral_index/);
  isProblem(t, await post(`demo/plan?${NIGHT}`, "name,x\na,1\n"), 422, /no position/);
});

t.test("a plan ends with its client", async (t) => {
  const url = await app.listen({ host: "127.0.0.1", port: 0 });
  const [gone, body] = [
    new AbortController(),
    `name,ra,dec\n${range(500)
      .map((k) => `T${k},${k / 2},20`)
      .join("\n")}`,
  ];
  let done = 0;
  const count = () => ++done === 3 && gone.abort();
  RUN_PROGRESS.subscribe(count);
  t.teardown(() => RUN_PROGRESS.unsubscribe(count));
  await t.rejects(
    fetch(`${url}/v1/grids/demo/plan?start=2025-01-01&stop=2025-12-31`, { method: "POST", body, signal: gone.signal }),
  );
  // Each of these lets a batch of two targets pass, if there still are any.
  for (let turn = 0; turn < 30; turn++) await (await fetch(`${url}/healthz`)).text();
  t.ok(done < 30, `${done} targets were planned`);
});

t.test("lists and tables in other units", async (t) => {
  const csv =
    "Source;GLON;GLAT;Flux [mCrab];Index;cutoff [GeV];decay_index;decay_delay\nM1;184,5575;-5,7843;50;2,5;500;1;2 min\n";
  const [{ name, position, source }] = (await readTargets(Buffer.from(csv))).targets;
  near(t, [position.ra, position.dec], [83.633, 22.014], 1e-4);
  t.same(
    [name, source],
    ["M1", { flux_crab: 0.05, spectral_index: 2.5, cutoff_energy: 0.5, decay_index: 1, decay_delay: 120 }],
  );
  const read = (text) => readSpectrumTable(Buffer.from(text));
  const sed = await read("energy [GeV],e2dnde [erg cm-2 s-1]\n2000,1.602176634e-11\n100,1.602176634e-11\n");
  near(t, [...sed.spectrum_energy, ...sed.spectrum_dnde], [0.1, 2, 1e-9, 2.5e-12], 1e-9);
  near(t, (await read("energy,tau\n0.1,0\n1,2\n")).spectrum_attenuation, [1, Math.exp(-2)], 1e-9);
  t.same(await read("energy_GeV,dnde [ph/cm2/s/GeV]\n100,1e-12\n"), { spectrum_energy: [0.1], spectrum_dnde: [1e-9] });
  near(t, (await read("energy,e2dnde [W m-2]\n1,1.602176634e-14\n")).spectrum_dnde, [1e-11], 1e-9);
  t.ok((await read("energy,tau\n0.1,0\n1,900\n")).spectrum_attenuation[1] > 0, "a power law still joins the rows");
  await t.rejects(read("energy [GeV],dnde\n1,1\n2,1\n"), /beside energies in GeV, dnde needs its unit/);
  await t.rejects(read("energy,tau\n0,0\n2,1\n"), /row 2: the energy must be above 0/);
  await t.rejects(read("energy,e2dnde\n1,1\n2,1\n"), /needs its unit/);
  t.same((await read("e_ref,dnde,is_ul\n1,1,False\n2,1,False\n4,nan,True\n")).spectrum_energy, [1, 2]);
  await t.rejects(read("e_ref,dnde,is_ul\n1,1,False\n2,1,True\n4,1,False\n"), /row 3: an upper limit/);
});

t.test("runs and tracks as CSV", async (t) => {
  const list = "OBS_ID,ZEN_PNT\n1,30\n=2,95\n";
  const [{ runs }, rows] = [(await post("demo/runs", list)).json(), table(await post("demo/runs?format=csv", list))];
  t.match(rows, [
    { obs_id: "1", zenith: "30", energy_threshold_rate: String(runs[0].energy_threshold_rate) },
    { obs_id: "'=2", error: /horizon/ },
  ]);
  const track = `demo/track?${CRAB}&start=2025-01-10T22:00Z&stop=2025-01-10T23:00Z`;
  const [{ samples, warnings }, lines] = [await json(track), table(await ask(`${track}&format=csv`))];
  t.same(
    lines.map((line) => Number(line.moon_separation)),
    samples.map((sample) => sample.moon_separation),
  );
  t.match(warnings.join(), /moonlight/);
});

t.test("a larger area brings more gamma rays into a plan, and shortens a detection", async (t) => {
  const plan = async (query) => (await post(`demo/plan?${NIGHT}&${query}`, LIST)).json().targets[0];
  const [plain, larger] = [await plan(""), await plan("area_scale=1.5")];
  near(t, larger.signal / plain.signal, 1.5, 1e-3);
  const { start } = plain.windows[0];
  const { livetime } = await json(`demo/detection?${CRAB}&start=${start}&flux_crab=1&area_scale=1.5`);
  near(t, livetime, larger.time_to_detection, 0.02);
  t.ok(livetime < 0.8 * plain.time_to_detection);
});

t.test(
  "with the scales, a power law counts as one that is area_scale × energy_scale^(index - 1) brighter",
  async (t) => {
    const [scales, gain] = ["area_scale=0.8&energy_scale=1.2", 0.8 * 1.2 ** 1.6];
    const shape = "spectral_index=2.6&energy_min=0.2&energy_max=5";
    const [scaled, brighter] = [`${scales}&flux_amplitude=3e-12`, `flux_amplitude=${3e-12 * gain}`];
    for (const where of ["zenith=30", `${CRAB}&start=2024-12-30T22:00Z`]) {
      const time = async (source) => (await json(`demo/detection?${where}&${shape}&${source}`)).livetime;
      near(t, await time(scaled), await time(brighter), 2e-3, where);
    }
    const plan = async (source) => (await post(`demo/plan?${NIGHT}&${shape}&${source}`, "name,ra,dec\nA,83,22")).json();
    const [[one], [other]] = [(await plan(scaled)).targets, (await plan(brighter)).targets];
    near(t, one.significance, other.significance, 2e-3, "a plan");
    near(t, one.energy_threshold_rate, other.energy_threshold_rate / 1.2, 2e-3, "its threshold");
    const curve = async (more) => (await json(`demo/sensitivity?zenith=30&livetime=5h&${shape}${more}`)).e2dnde;
    const nominal = await curve("");
    near(
      t,
      await curve(`&${scales}`),
      nominal.map((flux) => flux / gain),
      2e-3,
      "a sensitivity",
    );
  },
);

t.test("plans and lists record the scales", async (t) => {
  const recorded = { area_scale: 0.5, energy_scale: undefined };
  for (const path of [`plan?${NIGHT}&`, "runs?"]) {
    const list = path === "runs?" ? "zenith\n30" : "name,ra,dec\nA,83,22";
    t.has((await post(`demo/${path}area_scale=0.5`, list)).json(), recorded, path);
    const [{ warnings }] = table(await post(`demo/${path}area_scale=0.5&format=csv`, list));
    t.match(warnings, "not the nominal IRFs: area_scale=0.5", path);
  }
});

t.test("an onset is read by the list's zone and clock", async (t) => {
  const read = async ([above, heading, cell], options) =>
    (await readTargets(Buffer.from(`${above}name,ra,dec,${heading}\nA,83,22,${cell}\n`), options)).targets[0];
  const onset = parseTime("2025-02-01T19:50Z");
  for (const [spelling, options] of [
    [["", "decay_onset", "2025-02-01 19:50"]],
    [["# TIMEZONE = CET\n", "decay_onset", "2025-02-01 20:50"]],
    [["# TIMEZONE = CET\n", "decay_onset", "2025-02-01T19:50Z"]],
    [["All times in CET\n", "decay_onset", "2025-02-01 20:50"]],
    [["", "decay_onset (CET)", "2025-02-01 20:50"]],
    [["", "decay_onset_CET", "2025-02-01 20:50"]],
    [["", "decay_onset,timezone", "2025-02-01 12:50,America/Phoenix"]],
    [["# TIMESYS = TAI\n", "decay_onset", "2025-02-01 19:50:37"]],
    [["", "decay_onset", String(60707 + 1190 / 1440)]],
    [["", "decay_onset", "01/02/2025 19:50"], { dateOrder: "dmy" }],
  ]) {
    const { source, fault } = await read(spelling, options);
    t.ok(Math.abs(source?.decay_onset - onset) < 0.01, `${spelling.join(" ")} ${fault?.message ?? ""}`);
  }
  t.match((await read(["", "decay_onset", "45689.826"])).fault, { message: /spreadsheet's day number/ });
  const list = "name,ra,dec,decay_index,decay_onset\nA,83,22,1,01/02/2024 19:50";
  t.match((await post(`demo/plan?${NIGHT}`, list)).json().targets, [{ error: { detail: /date_order/ } }]);
  t.ok((await post(`demo/plan?${NIGHT}&date_order=dmy`, list)).json().targets[0].signal > 0);
});

t.test("a source's units may stand in a column's name or in its cell", async (t) => {
  for (const [heading, cell, source] of [
    ["flux_mCrab", "100", { flux_crab: 0.1 }],
    ["flux_crab", "100 mCrab", { flux_crab: 0.1 }],
    ["flux [mCrab]", "10% Crab", { flux_crab: 0.1 }],
    ["cutoff_GeV", "500", { cutoff_energy: 0.5 }],
    ["decay_delay_min", "2", { decay_delay: 120 }],
  ]) {
    const { targets, warnings } = await readTargets(Buffer.from(`name,ra,dec,${heading}\nA,83,22,${cell}\n`));
    t.same([targets[0].source, warnings], [source, []], heading);
  }
});

t.test("a decay of index 0 is a steady source, and the CSV has a target's totals", async (t) => {
  const ask = (more) => post(`demo/plan?${NIGHT}&flux_crab=0.01${more}`, "name,ra,dec\nA,83,22");
  const [steady] = (await ask("")).json().targets;
  t.equal((await ask("&decay_index=0&decay_delay=10")).json().targets[0].best_time, steady.best_time);
  t.has(table(await ask("&format=csv"))[0], { total_signal: String(steady.signal), total_best_time: steady.best_time });
});

t.test("a sensitivity says where only migrated events are left", async (t) => {
  const curve = (spectrum) => json(`demo/sensitivity?zenith=30&livetime=50h&flux_crab=1${spectrum}`);
  t.notMatch((await curve("")).warnings.join(), "falls faster");
  t.match((await curve("&cutoff_energy=1")).warnings.join(), "falls faster than E^-8");
  const { energy_min: starts, e2dnde } = await curve("&spectrum_energy=0.01,0.1,1,300&spectrum_attenuation=1,0.5,0,0");
  t.ok(e2dnde.every((flux, bin) => (starts[bin] < 1 ? flux !== 0 : flux === null)));
});

t.test("a spreadsheet's total is no target", async (t) => {
  const { targets } = await readTargets(Buffer.from("name,ra,dec\nA,83,22\nB,120,38\nTotal,203,60\n"));
  t.equal(targets.map(({ name }) => name).join(), "A,B");
});
