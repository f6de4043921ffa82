// Counts are continuous in the point and additive in time, on grids whose templates end where they please.
import t from "tap";
import { demoIrfs, formatTime, parseTime, tabulatePsf } from "../../../dist/index.js";
import { testApp } from "../../support/app.js";
import { dataFiles, hessRun, needsData, prod5 } from "../../support/data.js";
import { gridFiles } from "../../support/grids.js";
import { near, range, total } from "../../support/numbers.js";
import { seeded } from "../../support/random.js";
import { CRAB, LA_PALMA, query } from "../../support/runs.js";

const ZENITHS = [20, 40, 60];
const COMMON = { site: LA_PALMA, extrapolation: "auto" };

/** Each component loses its highest energies; all but the area also their lowest, and PDFs one in between. */
function raggedGrid(random, asTable) {
  const nodes = ZENITHS.map((zenith) => {
    const irfs = demoIrfs({ zenith });
    if (asTable)
      irfs.psf = tabulatePsf(
        irfs.psf,
        range(41).map((edge) => edge / 40),
      );
    for (const [name, { axes, data }] of Object.entries(irfs)) {
      const { lo } = axes[0];
      const [low, high] = [name === "aeff" ? 0 : random.between(0.02, 0.08), random.between(15, 150)];
      const hole = ["edisp", "psf"].includes(name) ? random.integer(lo.length / 2, lo.length - 1) : -1;
      const isLost = (bin) => lo[bin] < low || lo[bin] > high || bin === hole;
      for (const values of data) values.forEach((_, cell) => isLost(cell % lo.length) && (values[cell] = 0));
    }
    return [{ zenith }, irfs];
  });
  return gridFiles(nodes, COMMON);
}

function realGrid(names, zeniths) {
  const files = dataFiles(names);
  const templates = Object.keys(files).map((file, k) => ({ file, point: { zenith: zeniths[k] } }));
  return { ...files, "grid.yaml": JSON.stringify({ ...COMMON, axes: [{ name: "zenith" }], templates }) };
}

async function holds(t, files, nodes, random) {
  const { app, get } = await testApp(t, { g: files });
  const ask = async (route, parameters) => (await get(`/v1/grids/g/${route}?${query(parameters)}`)).json();
  const source = { flux_crab: 1, spectral_index: random.between(2, 3.5), offset: random.between(0.3, 1.6) };

  const numbersAt = async (zenith, method) => {
    const asked = { ...source, zenith, method, livetime: "50h" };
    const [counts, curve] = await Promise.all([ask("counts", asked), ask("sensitivity", asked)]);
    return [counts.signal, counts.background, curve.e2dnde.map((flux) => (flux ? 1 / flux : 0))].map((values) =>
      values.map(Number),
    );
  };
  const places = [
    ...nodes.map((zenith) => [zenith, "auto"]),
    [nodes[1], "quantile"],
    [random.between(nodes[0], nodes[2]), "auto"],
  ];
  for (const [zenith, method] of places) {
    const own = await numbersAt(zenith, method);
    for (const step of [-1e-3, 1e-3])
      (await numbersAt(zenith + step, method)).forEach((values, k) =>
        near(t, values, own[k], 0.01, `${method}: quantity ${k} beside ${zenith}°`, 1e-3 * Math.max(...own[k])),
      );
  }

  // The Crab rises from 52° to 9° in these hours.
  const start = parseTime("2025-01-29T18:20Z") + Math.round(random.between(0, 600));
  const ends = [
    0,
    ...range(2)
      .map(() => Math.round(random.between(300, 12000)))
      .sort((a, b) => a - b),
    12600,
  ];
  for (const decay of [{}, { decay_index: 1.3, decay_onset: formatTime(start - 60), decay_reference: 100 }]) {
    const spanOf = (from, to) => ({
      ...source,
      ...decay,
      start: formatTime(start + from),
      stop: formatTime(start + to),
    });
    const whole = await ask("counts", { ...CRAB, ...spanOf(0, ends[3]) });
    const parts = await Promise.all(range(3).map((k) => ask("counts", { ...CRAB, ...spanOf(ends[k], ends[k + 1]) })));
    for (const member of ["signal", "background"]) {
      const sums = whole[member].map((_, bin) => total(parts.map((part) => part[member][bin])));
      near(t, whole[member].map(Number), sums, 5e-3, `${member} adds up`, 1e-4 * total(sums));
    }
    const url = `/v1/grids/g/plan?${query({ ...spanOf(0, ends[3]), sun_altitude_max: 90, moon_altitude_max: 90 })}`;
    const [plan] = (await app.inject({ method: "POST", url, payload: [CRAB] })).json().targets;
    near(t, [plan.signal, plan.background], [whole.total.signal, whole.total.background], 0.02, "a plan agrees");
  }
}

for (const seed of [1, 2, 3, 4]) {
  t.test(`a built grid with ragged energy ranges, seed ${seed}`, (t) => {
    const random = seeded(seed);
    return holds(t, raggedGrid(random, seed % 2 === 0), ZENITHS, random);
  });
}

t.test("real grids", needsData, async (t) => {
  const lsts = ZENITHS.map((zenith) => prod5(zenith).replace("09MSTs", ""));
  await holds(t, realGrid(lsts, ZENITHS), ZENITHS, seeded(5));
  const zeniths = [7.235, 30.754, 50.42];
  await holds(t, realGrid([33794, 33790, 33787].map(hessRun), zeniths), zeniths, seeded(6));
});
