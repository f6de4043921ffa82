// What a count means, and the time that an observer would need.
import t from "tap";
import { writeFits } from "../../../dist/fits/write.js";
import { parseTime } from "../../../dist/index.js";
import { isProblem, testApp } from "../../support/app.js";
import { writeFolder } from "../../support/grids.js";
import { near, range, total } from "../../support/numbers.js";

/** In XSPEC's form, with τ = z: the same at every energy, in bins from 1 GeV to 1 PeV. */
const greyEbl = () => {
  const edges = range(7).map((k) => 10 ** (k + 6));
  const column = (name, values, more) => ({ name, type: "E", values: Float32Array.from(values), ...more });
  return writeFits([
    {
      name: "ENERGIES",
      rows: 6,
      cards: [],
      columns: [column("ENERG_LO", edges.slice(0, -1)), column("ENERG_HI", edges.slice(1))],
    },
    {
      name: "SPECTRA",
      rows: 2,
      cards: [],
      columns: [
        column("PARAMVAL", [1, 2]),
        column(
          "INTPSPEC",
          [1, 2].flatMap((z) => Array(6).fill(Math.exp(-z))),
          { repeat: 6 },
        ),
      ],
    },
  ]);
};

const folder = writeFolder(t, { "grey.fits": greyEbl() });
const { app, get } = await testApp(t, undefined, { ebl: [`grey=${folder}/grey.fits`] });
const ask = (path) => get(`/v1/grids/demo/${path}`);
const json = async (path) => (await ask(path)).json();
const plan = async (query, payload) =>
  (await app.inject({ method: "POST", url: `/v1/grids/demo/plan?${query}`, payload })).json();
const CRAB = "ra=83.633&dec=22.014";
const HOUR = `${CRAB}&start=2024-12-30T22:00Z&stop=2024-12-30T23:00Z`;
const NIGHT = "start=2024-12-30T12:00Z&stop=2024-12-31T12:00Z";

t.test("a run has its own live time", async (t) => {
  const [own, stated, live, short] = await Promise.all(
    ["", "&livetime=3600", "&live_fraction=0.9", "&livetime=3240"].map((more) =>
      json(`counts?${HOUR}&flux_crab=1${more}`),
    ),
  );
  t.same([own.livetime, own.total, live.livetime], [3600, stated.total, 3240]);
  near(t, [live.total.signal, live.total.background], [0.9 * own.total.signal, own.total.background], 1e-6);
  near(t, short.total.background, 0.9 * own.total.background, 1e-6);
  t.same(
    [short, live].map(({ warning_codes: codes }) => codes.includes("dead-time")),
    [true, false],
  );
  isProblem(
    t,
    await ask(`counts?${HOUR}&flux_crab=1&decay_index=1&decay_delay=60&livetime=2h`),
    400,
    /the run lasts 3600 s/,
  );

  const source = `${CRAB}&start=2024-12-30T22:00Z&flux_crab=0.05&live_fraction=0.8`;
  const found = await json(`detection?${source}`);
  near(t, 0.8 * (parseTime(found.stop) - parseTime(found.start)), found.livetime, 1e-4);
  near(t, (await json(`counts?${source}&stop=${found.stop}`)).total.significance, 5, 1e-3);
  const [row] = (
    await plan(
      "start=2024-12-30T22:00Z&stop=2024-12-31T03:00Z&live_fraction=0.8",
      "ra,dec,flux_crab\n83.633,22.014,0.05",
    )
  ).targets;
  near(t, row.time_to_detection, found.livetime, 0.02);
});

t.test("reflected regions must fit", async (t) => {
  const fits = async (query) =>
    !(await json(`counts?zenith=30&livetime=1h&flux_crab=1&${query}`)).warning_codes.includes("off-regions");
  t.same(
    await Promise.all(
      [
        "offset=0.4&on_radius=0.2",
        "offset=0.4&on_radius=0.21",
        "offset=0.4&on_radius=0.4&on_off_ratio=1",
        "offset=0.4&on_off_ratio=0.05",
      ].map(fits),
    ),
    [true, false, true, false],
  );
  const radii = async (offset) =>
    Math.max(...(await json(`sensitivity?zenith=30&livetime=60&offset=${offset}`)).on_radius);
  near(t, await radii(0.2), 0.1, 3e-3);
  t.ok((await radii(1.5)) > 0.15);
});

t.test("every answer for a time tells of the Sun and the Moon", async (t) => {
  for (const [time, code] of [
    ["2026-06-20T13:00Z", "sunlight"],
    ["2026-01-03T00:00Z", "moonlight"],
    ["2024-12-30T23:00Z"],
  ])
    for (const route of ["irfs/aeff?", "performance?", "sensitivity?livetime=1h&", "detection?flux_crab=1&"]) {
      const codes = (await json(`${route}${CRAB}&time=${time}`)).warning_codes.filter((one) => /light/.test(one));
      t.same(codes, code ? [code] : [], `${route} at ${time}`);
    }
});

t.test("no cuts detect sooner than the best", async (t) => {
  for (const source of ["zenith=25&flux_crab=0.01&spectral_index=2", "zenith=50&flux_crab=0.02&spectral_index=3.5"]) {
    const best = await json(`detection?${source}&optimise=true`);
    const cuts = `energy_min=${best.energy_min}&energy_max=${best.energy_max}&on_radius=${best.on_radius}`;
    const { total: counts, energy_min: starts } = await json(`counts?${source}&livetime=${best.livetime}&${cuts}`);
    t.ok(
      counts.significance > 4.99 && counts.signal > 9.99 && counts.signal > 0.0495 * counts.background,
      source,
      counts,
    );
    const times = [];
    for (const low of range(7).map((step) => starts[0] * 10 ** ((step - 3) / 5)))
      for (const radius of [0.04, 0.06, 0.08, 0.11, 0.15, 0.2]) {
        const { total: found } = await json(`detection?${source}&energy_min=${low}&on_radius=${radius}`);
        if (found.signal >= 0.05 * found.background) times.push(found.livetime * Math.max(1, 10 / found.signal));
      }
    const ratio = best.livetime / Math.min(...times);
    t.ok(ratio > 0.85 && ratio < 1.01, `${ratio} of a search by hand`);
  }
  const advice = [];
  for (const source of ["flux_crab=0.01&spectral_index=1.5", "flux_crab=0.1&spectral_index=3.5"]) {
    const [plain, best] = await Promise.all(
      [false, true].map((on) => json(`detection?zenith=25&${source}&optimise=${on}`)),
    );
    advice.push([plain.warning_codes.includes("better-cuts"), plain.livetime > 2 * best.livetime]);
  }
  t.same(advice, [
    [true, true],
    [false, false],
  ]);
  t.match(await json("detection?zenith=25&flux_crab=1e-7&spectral_index=4&optimise=true"), {
    livetime: null,
    reason: "background",
  });
});

t.test("a plan's best cuts are those of a detection along its track", async (t) => {
  for (const source of ["flux_crab=0.03&spectral_index=2", "flux_crab=0.5&decay_index=1.2&decay_delay=300"]) {
    const span = `start=2024-12-30T21:00Z&stop=2024-12-31T04:00Z&${source}&optimise=true`;
    const [row] = (await plan(span, "ra,dec\n83.633,22.014")).targets;
    near(t, row.time_to_detection, (await json(`detection?${CRAB}&${span}`)).livetime, 0.04, source);
  }
});

t.test("a detection waits for its target", async (t) => {
  const found = await json(
    `detection?${CRAB}&start=2024-12-30T12:00Z&flux_crab=0.05&zenith_max=40&sun_altitude_max=-18`,
  );
  near(t, (await json(`performance?${CRAB}&time=${found.start}`)).point.zenith, 40, 2e-4);
  near(t, found.livetime, (await json(`detection?${CRAB}&start=${found.start}&flux_crab=0.05`)).livetime, 1e-3);
  t.ok(found.warning_codes.includes("waits"));
  t.match(await json(`detection?${CRAB}&start=2024-12-31T01:00Z&flux_crab=0.001&zenith_max=40`), {
    reason: "sets",
    detail: /beyond a zenith of 40/,
  });
});

t.test("a plan for a proposal", async (t) => {
  const span = "start=2025-01-20T12:00Z&stop=2025-03-05T12:00Z&flux_crab=0.3&spectral_index=3.5";
  const list = "name,ra,dec\nrising,200,28.76\n";
  const { targets, moonless, moonless_duration: dark } = await plan(`${span}&rank_by=best_livetime`, list);
  const [{ best_livetime: best, time_to_detection: first, months, windows, duration, best_time: time }] = targets;
  near(t, best, (await json("detection?zenith=0&flux_crab=0.3&spectral_index=3.5")).livetime, 0.02);
  t.ok(first > 2 * best);
  t.same(
    months.map(({ month }) => month),
    ["2025-01", "2025-02", "2025-03"],
  );
  near(t, total(months.map((month) => month.duration)), duration, 1e-9);
  t.equal(time, windows.toSorted((a, b) => b.significance - a.significance)[0].best_time);
  near(t, dark, total(moonless.map(([start, stop]) => parseTime(stop) - parseTime(start))), 1e-9);
  t.ok(dark > duration);
});

t.test("a row's own limits, span and cuts are as the query's", async (t) => {
  for (const own of [
    "zenith_max=30",
    "offset=1.5",
    "energy_min=0.3",
    "on_radius=0.2",
    "sun_altitude_max=-50",
    "stop=2024-12-30T23:00Z",
  ]) {
    const [name, value] = own.split("=");
    const [row] = (await plan(NIGHT, `ra,dec,${name}\n83.6,22,${value}`)).targets;
    const [right] = (
      await plan(name === "stop" ? `start=2024-12-30T12:00Z&${own}` : `${NIGHT}&${own}`, "ra,dec\n83.6,22")
    ).targets;
    t.same([row.duration, row.signal], [right.duration, right.signal], own);
  }
  t.match((await plan(NIGHT, "ra,dec,zenith_max\n83.6,22,120")).targets, [{ error: { detail: /zenith_max/ } }]);
});

t.test("a fading source's significance peaks when the plan says", async (t) => {
  const burst = "flux_crab=2&decay_index=1.5&decay_delay=100&start=2024-12-30T22:00Z";
  const [row] = (await plan(`${burst}&stop=2024-12-31T03:00Z`, "ra,dec\n83.633,22.014")).targets;
  near(
    t,
    (await json(`counts?${CRAB}&${burst}&stop=${row.best_significance_at}`)).total.significance,
    row.best_significance,
    0.01,
  );
  t.ok(row.significance < 0.7 * row.best_significance);
});

t.test("a track's rates add up to the counts", async (t) => {
  const source = "flux_crab=1&decay_index=0.5&decay_delay=1h&background_scale=1.5";
  const [{ samples }, counts] = [await json(`track?${HOUR}&step=60&${source}`), await json(`counts?${HOUR}&${source}`)];
  const integral = (name) =>
    60 * (total(samples.map((sample) => sample[name])) - (samples[0][name] + samples[60][name]) / 2);
  near(t, [integral("signal_rate"), integral("background_rate")], [counts.total.signal, counts.total.background], 1e-3);
  t.notOk("signal_rate" in (await json(`track?${HOUR}`)).samples[0]);
});

t.test("an EBL table absorbs by redshift", async (t) => {
  const signal = async (more) => (await json(`counts?zenith=30&livetime=1h&flux_crab=1${more}`)).total.signal;
  for (const redshift of [0, 0.3, 1.5])
    near(t, await signal(`&ebl=grey&redshift=${redshift}`), Math.exp(-redshift) * (await signal("")), 1e-5);
  const { targets } = await plan(`${NIGHT}&ebl=grey`, "name,ra,dec,redshift\nnear,83,22,\nfar,83,22,1\nbeyond,83,22,3");
  near(t, targets[1].signal, targets[0].signal / Math.E, 1e-4);
  t.match(targets, [{ warnings: [/no redshift/] }, {}, { error: { detail: /outside the EBL table/ } }]);
  isProblem(t, await ask("detection?zenith=30&flux_crab=1&redshift=1"), 400, /redshift needs ebl/);
  isProblem(t, await ask("detection?zenith=30&flux_crab=1&redshift=1&ebl=other"), 400, /it has grey/);
});

t.test("an integral flux", async (t) => {
  const signal = async (source) =>
    (await json(`counts?zenith=30&livetime=1h&spectral_index=2.5&${source}`)).total.signal;
  const amplitude = 1e-11 * 1.5 * 0.2 ** 1.5;
  near(
    t,
    await signal("flux_integral=1e-11&flux_energy_min=200GeV"),
    await signal(`flux_amplitude=${amplitude}`),
    1e-4,
  );
  near(
    t,
    await signal("flux_integral=1e-11&flux_energy_min=0.2&flux_energy_max=0.8"),
    await signal(`flux_amplitude=${(amplitude * 8) / 7}`),
    1e-4,
  );
  isProblem(t, await ask("detection?zenith=30&flux_integral=1e-11&spectral_index=2"), 400, /flux_energy_min/);
});

t.test("the area's error carries into a sensitivity and a detection", async (t) => {
  const moved = (path) =>
    Promise.all([0, 1].map((sigma) => json(`${path}&zenith=41&energy_min=0.1&energy_max=10&aeff_sigma=${sigma}`)));
  const [curve, deeper] = await moved("sensitivity?livetime=50h&on_radius=0.1");
  near(
    t,
    curve.e2dnde.map((flux, bin) => Math.log(flux / deeper.e2dnde[bin])),
    curve.e2dnde_error,
    0.03,
  );
  const [time, sooner] = await moved("detection?flux_crab=0.02");
  near(t, Math.log(time.livetime / sooner.livetime), time.livetime_error, 0.03);
});
