import t from "tap";
import { areaCalibration } from "../../../dist/grid/area-calibration.js";
import { areaErrorOf } from "../../../dist/grid/area-error.js";
import { answerSelection, demoIrfs, expectedCounts, validateGrid } from "../../../dist/index.js";
import { placePoint } from "../../../dist/runs/placement.js";
import { isProblem, testApp } from "../../support/app.js";
import { gridFiles, gridOf } from "../../support/grids.js";
import { evenEdges, makeIrf } from "../../support/irfs.js";
import { near, range } from "../../support/numbers.js";
import { seeded } from "../../support/random.js";

const edges = { energy_true: evenEdges(-3, 5, 40).map(Math.exp), offset: evenEdges(0, 4, 4) };
const areaNode = (point, valueOf) => [point, { aeff: makeIrf("AEFF_2D", ([bin]) => valueOf(bin), { edges }) }];
const errorAt = (grid, point, options = {}) => areaErrorOf(grid, [{ point, weight: 1 }], options);
const CENTERS = range(40).map((bin) => Math.exp(-2.9 + bin / 5));
const rise = (bin) => 1e5 / (1 + Math.exp(2 - bin / 4));

t.test("the area's error holds about 68% of the bins of templates with known noise", async (t) => {
  const random = seeded(5);
  for (const noise of [0.01, 0.05]) {
    const noisy = (bin) => rise(bin) * Math.exp(noise * random.normal());
    const grid = await gridOf(range(8).map((a) => areaNode({ a }, noisy)));
    t.equal(areaCalibration(grid).nodes, 8);
    const held = range(7).flatMap((step) => {
      const { selection } = placePoint(grid, { a: step + 0.5 }, {});
      const [area] = answerSelection(grid, selection).estimates.aeff.irf.data;
      const errors = range(4).flatMap((row) => errorAt(grid, selection.point).at(CENTERS, row + 0.5));
      // A further simulation at that point, with the same noise.
      return [...area].map((value, cell) => Math.abs(Math.log(value / noisy(cell % 40))) < errors[cell]);
    });
    near(t, held.filter(Boolean).length / held.length, 0.68, 0.12);
  }
});

t.test("the area's error is 0 at a node, and says where it cannot be told", async (t) => {
  const nodes = [20, 40].map((zenith) => areaNode({ zenith }, (bin) => rise(bin - zenith / 10)));
  const [one, two] = await Promise.all([nodes.slice(1), nodes].map((some) => gridOf(some)));
  t.strictSame(errorAt(one, { zenith: 40 }), {
    warnings: ["a grid of one node is too small to tell the area's error [error-unknown]"],
  });
  t.ok(
    errorAt(two, { zenith: 40 })
      .at(CENTERS, 0.5)
      .every((value) => value === 0),
  );
  t.match(errorAt(two, { zenith: 30 }).warnings, [/too small to tell/]);
  t.ok(
    errorAt(two, { zenith: 10 }, { extrapolation: "auto" })
      .at(CENTERS, 0.5)
      .every((value) => value > 0),
  );
  t.notOk(errorAt(two, { zenith: 10 }, { extrapolation: "simplex" }).at);
  t.notOk(errorAt(two, { zenith: 30 }, { method: "linear" }).at);
});

t.test("performance and counts give the error, at a point, in a sweep and along a run", async (t) => {
  // Flat areas that differ by 30%: each departs from their mean by ln 1.3 / 2, of which a third counts as error.
  const flat = (a) => [{ a }, { aeff: makeIrf("AEFF_2D", () => 1e5 * 1.3 ** a, { edges, pointLike: true }) }];
  const { get } = await testApp(t, {
    flat: gridFiles([0, 1].map(flat), { site: { latitude: 28.8, longitude: -17.9 } }),
  });
  const ask = async (query) => (await get(`/v1/grids/flat/${query}`)).json();
  const error = Math.log(1.3) / 6;
  for (const more of [
    "",
    "&area_scale=1.2&energy_scale=1.1",
    "&ra=83.6&dec=22&start=2026-01-01T23:00&stop=2026-01-02T01:00",
  ]) {
    near(t, (await ask(`performance?a=0.5&energy=1,10${more}`)).aeff_error, [error, error], 2e-3);
    const { signal_error: bins, total } = await ask(
      `counts?a=0.5&flux_amplitude=1e-11&spectral_index=2.6&livetime=60&energy_edges=1,2,4${more}`,
    );
    near(t, [...bins, total.signal_error], [error, error, error], 2e-3);
  }
  near(
    t,
    (await ask("performance/sweep?sweep_axis=a&sweep_values=0,0.5&energy=1")).aeff_error.flat(),
    [0, error],
    2e-3,
  );
  t.same((await ask("performance?a=0.5&energy=1&method=linear")).aeff_error, [null]);
});

t.test("validation gives the error of the counts", async (t) => {
  const grid = await gridOf([1, 1.2, 1].map((factor, a) => areaNode({ a }, (bin) => factor * rise(bin))));
  const { counts, total_counts: total } = validateGrid(grid);
  for (const { methods } of [counts, total]) near(t, [methods.auto.mean, methods.linear.mean], [0.1823, 0.1823], 1e-3);
});

const modelNodes = [20, 40].map((zenith) => [{ zenith }, demoIrfs({ zenith })]);

t.test("the scales change a power law's counts by area_scale × energy_scale^(index - 1) in every bin", async (t) => {
  const grid = await gridOf(modelNodes);
  const counts = (index, scales, components) => {
    const { estimates } = answerSelection(grid, placePoint(grid, { zenith: 30 }, { scales }).selection, components);
    const irfs = Object.fromEntries(Object.entries(estimates).map(([name, { irf }]) => [name, irf]));
    return expectedCounts(irfs, { spectrum: { amplitude: 1e-11, index }, livetime: 1, energy: { min: 0.1, max: 10 } })
      .bins;
  };
  for (const [index, energy, area, components] of [
    [2.6, 1.15, 1],
    [2.6, 1.15, 1, ["aeff", "psf", "bkg"]],
    [2, 0.85, 1.1],
    [3.5, 1, 0.9],
  ]) {
    const [nominal, scaled] = [{}, { energy_scale: energy, area_scale: area }].map((scales) =>
      counts(index, scales, components),
    );
    const expected = nominal.signal.map((count) => count * area * energy ** (index - 1));
    near(t, scaled.signal, expected, 1e-4, components ? "without an EDISP" : undefined);
    t.same(scaled.background, nominal.background);
  }
});

t.test("the routes take the scales and the manifest's extrapolation, and record them", async (t) => {
  const { get } = await testApp(t, {
    model: gridFiles(modelNodes, { extrapolation: "auto" }),
    own: gridFiles([0.8, 1.2].map((scale) => areaNode({ area_scale: scale }, rise))),
  });
  const at = (query) => get(`/v1/grids/model/irfs/aeff?zenith=10${query}`);
  const [nominal, scaled] = [(await at("")).json(), (await at("&area_scale=0.5")).json()];
  t.match(scaled, { area_scale: 0.5, extrapolation: "auto", warnings: [/area_scale=0.5/] });
  near(
    t,
    scaled.values.flat(),
    nominal.values.flat().map((area) => area / 2),
    1e-6,
  );
  t.same((await at("&area_scale=1&energy_scale=1")).json(), nominal);
  t.match((await at("&energy_scale=1.1&format=fits")).body, /ESCALE += +1\.1 .*ASCALE += +1/);
  isProblem(t, await at("&energy_scale=10"), 400, /energy_scale/);
  isProblem(t, await at("&extrapolation=none"), 422, /extrapolation=auto/);
  const { values, warnings } = (await get("/v1/grids/own/irfs/aeff?area_scale=0.8")).json();
  near(t, values[39][0], rise(39), 1e-6, "an axis of that name is an axis alone");
  t.same(warnings, []);
});

t.test("aeff_sigma moves the area by its error, is recorded, and is refused where there is no error", async (t) => {
  const site = { latitude: 28.8, longitude: -17.9 };
  const { get } = await testApp(t, {
    model: gridFiles(
      [10, 25, 40].map((zenith) => [{ zenith }, demoIrfs({ zenith })]),
      { site },
    ),
  });
  const ask = (query) => get(`/v1/grids/model/${query}`);
  for (const where of ["zenith=33", "ra=83.6&dec=22&start=2026-01-01T21:30&stop=2026-01-01T22:00"]) {
    const [nominal, low] = await Promise.all(
      [0, -2].map(async (k) => (await ask(`performance?${where}&energy=0.1,1,10&aeff_sigma=${k}`)).json()),
    );
    t.ok(nominal.aeff_error.every((error) => error > 1e-4));
    near(
      t,
      low.aeff.map((area, k) => Math.log(area / nominal.aeff[k]) / nominal.aeff_error[k]),
      [-2, -2, -2],
      0.01,
    );
    near(t, low.aeff_error, nominal.aeff_error, 0.02);
    t.match([low.aeff_sigma, low.warnings.join()], [-2, /aeff_sigma=-2/]);
    t.notOk("aeff_sigma" in nominal);
  }
  t.match((await ask("irfs/aeff?zenith=33&aeff_sigma=1&format=fits")).body, /ASIGMA += +1/);
  isProblem(t, await ask("irfs/aeff?zenith=33&aeff_sigma=1&method=linear"), 400, /aeff_sigma.*method=auto/);
  isProblem(t, await ask("irfs/aeff?zenith=45&aeff_sigma=1&extrapolation=nearest"), 400, /aeff_sigma/);
  isProblem(t, await ask("irfs/aeff?zenith=33&aeff_sigma=68"), 400, /aeff_sigma/);
});
