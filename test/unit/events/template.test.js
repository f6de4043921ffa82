import t from "tap";
import { writeFits } from "../../../dist/fits/write.js";
import { checkTemplateConfig, templateFromEvents } from "../../../dist/index.js";
import { cosDeg, near, range } from "../../support/numbers.js";

// With index -1, half of the showers fall into each decade; the disc has 10^4 m².
const simulation = {
  n_showers: 200,
  energy_min: "100 GeV",
  energy_max: 10,
  spectral_index: -1,
  max_impact: 100 / Math.sqrt(Math.PI),
  viewcone_max: 0,
};
const bins = { energy: [0.1, 1, 10], migra: [0.5, 1, 3], offset: [0, 1], rad: [0, 0.1, 0.3] };
const BASE = { simulation, bins, point: { zenith: 20 }, cuts: { gh_score: 0.8, theta: 0.2 }, min_events: 1 };
const HEADER = "true_energy [TeV],reco_energy [TeV],gh_score,theta [deg],true_source_fov_offset [deg]";
const EVENTS = [
  [0.5, 0.4, 0.9, 0.05, 0.5],
  [0.5, 0.6, 0.9, 0.15, 0.5],
  [0.5, 0.6, 0.9, 0.25, 0.5],
  [0.5, 0.6, 0.8, 0.05, 0.5],
  [10, 20, 0.9, 0.05, 0.5],
];

const make = (bytes, changes) => templateFromEvents(() => [bytes], checkTemplateConfig({ ...BASE, ...changes }));
const csv = (rows, header = HEADER) => Buffer.from([header, ...rows].join("\n"));
const ring = (inner, outer) => 2 * Math.PI * (cosDeg(inner) - cosDeg(outer));

t.test("five events, worked out by hand", async (t) => {
  const { irfs, warnings, events, selected } = await make(csv(EVENTS));
  t.strictSame([warnings, events, selected], [[], 5, 3]);
  near(t, irfs.aeff.data[0], [200, 100], 1e-6, "AEFF");
  near(t, irfs.edisp.data[0], [0.5 / 0.5, 0, 0.5 / 2, 1 / 2], 1e-6, "EDISP");
  const [core, halo] = [ring(0, 0.1), ring(0.1, 0.3)];
  near(t, irfs.psf.data[0], [1 / 3 / core, 1 / core, 2 / 3 / halo, 0], 1e-6, "the PSF has the events beyond the cut");
  t.match(irfs, { aeff: { pointLike: true, keywords: { RAD_MAX: 0.2, GH_CUT: 0.8 } }, psf: { pointLike: false } });
});

t.test("a float32 score on the cut fails it, as the same score in text does", async (t) => {
  const columns = HEADER.split(",").map((heading, at) => ({
    name: heading.split(" ")[0],
    type: "E",
    values: EVENTS.map((event) => event[at]),
  }));
  const { selected, warnings } = await make(writeFits([{ name: "EVENTS", rows: 5, columns }]));
  t.equal(selected, 3);
  t.match(warnings, [/without a unit are read as true_energy in TeV/]);
});

t.test("a diffuse simulation's showers are shared out by solid angle", async (t) => {
  const { irfs, warnings } = await make(csv([...EVENTS, [2, 2, 1, 0, 1.5]]), {
    simulation: { ...simulation, viewcone_max: 2 },
    bins: { ...bins, offset: [0, 1, 2, 3] },
  });
  const [inner, outer] = [ring(0, 2) / ring(0, 1), ring(0, 2) / ring(1, 2)];
  near(t, irfs.aeff.data[0], [200 * inner, 100 * inner, 0, 100 * outer, 0, 0], 1e-6);
  t.strictSame(warnings, [
    "1 of 6 bins have too few events (under 1): 0.1 to 1 TeV at offset 1 to 2 deg [few-events]",
    "2 of 6 bins have no simulated showers, and an effective area of 0: 0.1 to 10 TeV at offset 2 to 3 deg [few-events]",
  ]);
});

t.test("cuts by efficiency, with a sparse bin", async (t) => {
  const events = [...range(11).map((at) => [0.5, 0.5, at / 10, (10 - at) / 50, 0.5]), [5, 5, 0.6, 0.01, 0.5]];
  const cuts = { gh_efficiency: 0.5, theta_containment: 0.5 };
  const { irfs, warnings, selected } = await make(csv(events), { cuts, min_events: 3 });
  near(t, irfs.gh_cuts.data[0], [0.5, 0.5], 1e-6, "the median score");
  near(t, irfs.rad_max.data[0], [0.05, 0.05], 1e-6, "the median theta of the six that pass");
  t.equal(selected, 4);
  t.match(irfs.aeff.keywords, { GH_EFF: 0.5, TH_CONT: 0.5, RAD_MAX: undefined });
  t.match(warnings, [/1 to 10 TeV; the gh_score cut there is the nearest/, /theta cut/, /too few events/]);
});

t.test("doubtful events are warned about", async (t) => {
  for (const [event, warning] of [
    [[0.5, "nan", 0.9, 0.05, 0.5], /1 of 6 events have a missing .* row 7, by its reconstructed energy/],
    [[0.5, 0.5, 0.9, -999, 0.5], /row 7, by its theta/],
    [[20, 20, 0.9, 0.05, 0.5], /1 of 6 events lie outside the simulated energies/],
    [[0.5, 5, 0.9, 0.05, 0.5], /25% of the events lie outside bins.migra/],
    [[0.5, 0.5, 0.9, 1, 0.5], /20% of the events lie outside bins.rad/],
    [[0.5, 0.5, 0.9, 0.05, 2], /25% of the events count for AEFF but not for EDISP/],
  ])
    t.match((await make(csv([...EVENTS, event]))).warnings, [warning]);
});

t.test("events that cannot belong to the config are refused", async (t) => {
  for (const [bytes, changes, message] of [
    [csv(EVENTS, HEADER.replaceAll("TeV", "GeV")), {}, /5 of 5 events lie outside the simulated energies/],
    [csv(EVENTS, HEADER.replace("TeV", "deg")), {}, /column true_energy: the unit "deg" cannot be converted to TeV/],
    [csv(EVENTS, HEADER.replace("gh_score", "gammaness")), {}, /no column gh_score; .*gammaness/],
    [csv(EVENTS), { columns: { theta: "alpha" } }, /no column alpha, which the config gives for theta/],
    [csv([...EVENTS, "1,1,high,1,1"]), {}, /row 7: column gh_score: "high" is not a number/],
    [csv([]), {}, /no events/],
    [csv(EVENTS), { simulation: { ...simulation, n_showers: 4 } }, /5 events from 4 showers/],
    [csv(EVENTS), { cuts: { gh_score: 80 } }, /none of the 5 events passes/],
    [csv(EVENTS), { bins: { ...bins, offset: [1, 2] } }, /no selected event lies in the offset bin/],
  ])
    await t.rejects(make(bytes, changes), { name: "IrfError", message });
});

t.test("ranges of bins", async (t) => {
  const edges = (name, range) => checkTemplateConfig({ ...BASE, bins: { ...bins, [name]: range } }).bins[name];
  near(t, edges("energy", { min: "100 GeV", max: 20, per_decade: 2 }), [0.1, 0.1 ** 0.5, 1, 10 ** 0.5, 10], 1e-14);
  t.strictSame([...edges("migra", { min: 0.25, max: 4, count: 4 })], [0.25, 0.5, 1, 2, 4]);
  t.strictSame([...edges("rad", { min: 0, max: 0.3, count: 3 })], [0, 0.1, 0.2, 0.3]);
});

t.test("a faulty config is refused with its key", async (t) => {
  for (const [changes, message] of [
    [{ simulation: { ...simulation, spectral_index: 2.7 } }, /spectral_index must be the exponent with its sign/],
    [{ simulation: { ...simulation, energy_max: "5 m" } }, /simulation: energy_max: the unit "m"/],
    [{ simulation: { ...simulation, energy_max: 0.01 } }, /below energy_max/],
    [{ cuts: { gh_score: 0.5, gh_efficiency: 0.5 } }, /not both/],
    [{ cuts: { gh_efficiency: 70 } }, /cuts.gh_efficiency must be above 0 and at most 1, not 70/],
    [{ cuts: { thetta: 0.1 } }, /unknown key "thetta"/],
    [{ point: { zenith: 95 } }, /zenith must be from 0 to below 90/],
    [{ point: { Zenith: 20 } }, /must be written "zenith"/],
    [{ bins: { ...bins, energy: [1, 3, 2] } }, /bins: energy: the edges must rise, but 2 follows 3/],
    [{ bins: { ...bins, energy: { min: 1, max: 2 } } }, /either per_decade or count/],
    [{ bins: { ...bins, offset: [0, 1, 2] } }, /a point source has one offset/],
  ])
    t.throws(() => checkTemplateConfig({ ...BASE, ...changes }), { name: "IrfError", message });
});
