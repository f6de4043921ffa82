import t from "tap";
import { estimateAll } from "../../../dist/index.js";
import { referenceAuto } from "../../support/auto-reference.js";
import { gridOf } from "../../support/grids.js";
import { evenEdges, makeIrf, probabilities } from "../../support/irfs.js";
import { cosDeg, near, range, total } from "../../support/numbers.js";
import { seeded } from "../../support/random.js";

const ENERGIES = evenEdges(-3, 4, 14).map(Math.exp);
const LOGS = range(14).map((bin) => -2.75 + bin / 2);
const EDGES = { edisp: evenEdges(0.2, 3, 28), psf: evenEdges(0, 1, 24).map((edge) => edge ** 1.5) };
const AXES = { energy: ENERGIES, energy_true: ENERGIES, offset: [0, 1, 2], migra: EDGES.edisp, rad: EDGES.psf };

/** A node's tables, in the reference's layout. They follow a threshold, with noise that no formula foresees. */
function randomNode(random, point) {
  const { zenith, nsb = 0 } = point;
  const noise = (size) => Math.exp(random.between(-size, size));
  const threshold = -2.2 - 2.4 * Math.log(cosDeg(zenith)) + 0.6 * nsb ** 2 + Math.log(noise(0.1));
  const table = (valueOf) => range(2).map((row) => LOGS.map((log) => valueOf(log - threshold - 0.2 * row)));
  const peak = (edges, median, width, above) => {
    const masses = edges.slice(1).map((edge) => Math.exp(-0.5 * (Math.log(edge / median) / width) ** 2) + 1e-4);
    return masses.map((mass) => (above > -1 ? mass / total(masses) : 0));
  };
  const [bias, size, cutLevel] = [noise(0.25), noise(0.1) / cosDeg(zenith), noise(0.3)];
  return {
    point,
    aeff: table((x) => (x > -1.2 ? (1e5 * noise(0.1)) / cosDeg(zenith) ** 1.7 / (1 + Math.exp(-3 * x)) : 0)),
    edisp: table((x) => peak(EDGES.edisp, bias * (1 + 0.2 * Math.exp(-x)), 0.15 * noise(0.2), x)),
    psf: table((x) => peak(EDGES.psf, size * (0.06 + 0.06 * Math.exp(-x / 2)), 0.4 * noise(0.2), x)),
    bkg: table((x) => (x > -1 ? noise(0.2) * Math.exp(-2.7 * x) : 0)),
    rad_max: table((x) => cutLevel * noise(0.1) * (0.1 + 0.1 * Math.exp(-x / 2))),
  };
}

function irfsOf(node) {
  const plain = (name, table) => makeIrf(name, ([bin, row]) => table[row][bin], { edges: AXES });
  const solidAngle = (ring) => 2 * Math.PI * (cosDeg(EDGES.psf[ring]) - cosDeg(EDGES.psf[ring + 1]));
  return {
    aeff: plain("AEFF_2D", node.aeff),
    edisp: makeIrf("EDISP_2D", ([bin, migra, row]) => node.edisp[row][bin][migra] / 0.1, { edges: AXES }),
    psf: makeIrf("PSF_TABLE", ([bin, row, ring]) => node.psf[row][bin][ring] / solidAngle(ring), { edges: AXES }),
    bkg: plain("BKG_2D", node.bkg),
    rad_max: plain("RAD_MAX_2D", node.rad_max),
  };
}

const corners = [5, 62].flatMap((zenith) => [0, 1].map((nsb) => ({ zenith, nsb })));
const inside = (random) => ({ zenith: random.between(10, 58), nsb: random.between(0.05, 0.95) });
const alongZenith = (count) => (random) =>
  range(count).map((k) => ({ zenith: 5 + (54 * k) / (count - 1) + random.between(0, 3) }));
const LAYOUTS = {
  "three zeniths": alongZenith(3),
  "eight zeniths": alongZenith(8),
  "seven scattered nodes": (random) => [...corners, ...range(3).map(() => inside(random))],
  "fifteen scattered nodes": (random) => [...corners, ...range(11).map(() => inside(random))],
};

function compare(t, nodes, grid, point, hull) {
  const estimates = estimateAll(grid, point, { extrapolation: "auto" });
  // The weights are geometry's, and have their own tests.
  const used = estimates.aeff.templates.map(({ file, weight }) => ({ node: Number(/\d+/.exec(file)), weight }));
  const reference = referenceAuto(nodes, used, hull ?? point, LOGS, hull && point);
  for (const [component, { irf }] of Object.entries(estimates)) {
    const tables = nodes.map((node) => node[component]);
    const expected = reference[component](tables, EDGES[component]).flat(2);
    const [found, floor] = EDGES[component]
      ? [probabilities(irf).flatMap((masses) => [...masses]), 1]
      : [irf.data[0], 0];
    near(t, found, expected, 2e-5, `${component} at ${JSON.stringify(point)}`, floor);
  }
}

async function randomGrid(layout, random) {
  const nodes = layout(random).map((point) => randomNode(random, point));
  return [nodes, await gridOf(nodes.map((node) => [node.point, irfsOf(node)]))];
}

for (const [name, layout] of Object.entries(LAYOUTS)) {
  t.test(`auto follows its formulas on ${name}`, async (t) => {
    for (const random of [1, 2].map(seeded)) {
      const [nodes, grid] = await randomGrid(layout, random);
      for (const { zenith, nsb } of range(4).map(() => inside(random)))
        compare(t, nodes, grid, "nsb" in nodes[0].point ? { zenith, nsb } : { zenith });
    }
  });
}

t.test("auto follows its formulas beyond the ends of a zenith axis", async (t) => {
  for (const count of [3, 8]) {
    const [nodes, grid] = await randomGrid(
      () => range(count).map((k) => ({ zenith: 30 + (25 * k) / (count - 1) })),
      seeded(count),
    );
    for (const zenith of [3, 27, 56, 62]) compare(t, nodes, grid, { zenith }, nodes.at(zenith < 30 ? 0 : -1).point);
  }
});
