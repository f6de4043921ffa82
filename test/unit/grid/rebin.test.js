import t from "tap";
import { axisEdges, estimate, evaluateIrf, gridWarnings } from "../../../dist/index.js";
import { gridOf } from "../../support/grids.js";
import { evenEdges, makeIrf, probabilities } from "../../support/irfs.js";
import { near, range, total } from "../../support/numbers.js";
import { logEdges, tableOf } from "../../support/tables.js";

const rebinned = (...sets) =>
  gridOf(
    sets.map((irfs, node) => [{ zenith: 20 + 10 * node }, irfs]),
    { rebin: true },
  );
const atNode = (grid, component, node) => estimate(grid, component, { zenith: 20 + 10 * node }).irf;

/** Σ A ∫ E^-index dE. */
const rateOf = ({ axes: [{ lo, hi }], data: [area] }, index) =>
  total(lo.map((low, bin) => area[bin] * (low ** (1 - index) - hi[bin] ** (1 - index))));

t.test("templates that start at their own energies keep their rates", async (t) => {
  const starts = [0.2, 0.3, 0.5, 1, 2];
  const shapes = {
    "a threshold inside the range": (energy, start) => 1e5 / (1 + (energy / start / 5) ** -4),
    "a range that starts above the threshold": (energy, start) => 1e4 * (energy / start) ** 0.4,
  };
  for (const [name, shape] of Object.entries(shapes)) {
    const areas = starts.map((start) => tableOf("AEFF_2D", [logEdges(start, 800, 20), [0, 1]], (e) => shape(e, start)));
    const grid = await rebinned(...areas.map((aeff) => ({ aeff })));
    t.match(gridWarnings(grid), [/aeff was rebinned onto \d+ energy_true bins from 0.2 to 800 TeV/]);
    starts.forEach((start, node) => {
      const found = atNode(grid, "aeff", node);
      for (const index of [2, 2.6, 3])
        near(t, rateOf(found, index), rateOf(areas[node], index), 0.01, `${name}: E^-${index}`);
      t.equal(total(found.data[0].filter((_, bin) => found.axes[0].hi[bin] <= start * 1.0001)), 0, "none below");
      const energy = [10, 30, 100].map((factor) => factor * start);
      const expected = energy.map((value) => shape(value, start));
      near(t, evaluateIrf(found, { energy, offset: [0.5] }).values.data, expected, 0.03, "and its shape");
    });
  }
});

t.test("templates that share their edges keep their values, and a shorter range is missing, not 0", async (t) => {
  const area = (edges) => tableOf("AEFF_2D", [edges, [0, 1]], () => 1e5);
  const grid = await rebinned({ aeff: area([1, 2, 4, 8, 16]) }, { aeff: area([2, 4, 8, 16, 32, 64]) });
  near(t, axisEdges(atNode(grid, "aeff", 0).axes[0]), [1, 2, 4, 8, 16, 32, 64], 1e-12);
  near(t, atNode(grid, "aeff", 1).data[0], [0, 1e5, 1e5, 1e5, 1e5, 1e5], 1e-6);
  near(t, estimate(grid, "aeff", { zenith: 25 }, { method: "linear" }).irf.data[0].slice(1), Array(5).fill(1e5), 1e-5);
});

t.test("many templates with their own edges make no large table", async (t) => {
  const aeff = (node) => tableOf("AEFF_2D", [logEdges(0.1 * 1.01 ** node, 100, 15), [0, 1]], () => 1e5);
  const nodes = range(50).map((node) => [{ zenith: node }, { aeff: aeff(node) }]);
  const { irf } = estimate(await gridOf(nodes, { rebin: true }), "aeff", { zenith: 25 });
  t.ok(irf.axes[0].lo.length <= 5 * 15);
  near(t, rateOf(irf, 2.6), rateOf(aeff(25), 2.6), 1e-3);
});

t.test("probability is conserved, and a PDF is empty where its template ends", async (t) => {
  const edisp = (migra, energy_true) => makeIrf("EDISP_2D", ([, bin]) => 1 + bin, { edges: { migra, energy_true } });
  const grid = await rebinned(
    { edisp: edisp([0.5, 1, 1.5], [1, 10]) },
    { edisp: edisp(evenEdges(0, 2.4, 3), [1, 3, 10, 30]) },
  );
  const below = (node, migra, column = 0) => {
    const irf = atNode(grid, "edisp", node);
    return total(probabilities(irf)[column].filter((_, bin) => irf.axes[1].hi[bin] <= migra + 1e-9));
  };
  near(t, [below(0, 1), below(0, 1.5), below(1, 0.8), below(1, 1.6)], [1 / 3, 1, 1 / 6, 1 / 2], 1e-6);
  near(t, [below(0, 3, 1), below(0, 3, 2), below(1, 3, 2)], [1, 0, 1], 1e-6);
});

t.test("a background that is a power law stays one", async (t) => {
  const powerLaw = (edges) => tableOf("BKG_2D", [edges, [0, 1]], (energy) => energy ** -2.7);
  const grid = await rebinned({ bkg: powerLaw([1, 2, 4, 8, 16]) }, { bkg: powerLaw([1.5, 4.5, 16]) });
  const [first, second] = [0, 1].map((node) => atNode(grid, "bkg", node));
  const [expected] = powerLaw([...axisEdges(first.axes[0])]).data;
  near(t, first.data[0], expected, 1e-5);
  near(t, second.data[0], expected.with(0, 0), 1e-5);
});

t.test("single bins, a RAD_MAX keyword and a cut's steps", async (t) => {
  const aeff = (energy, offset) =>
    tableOf("AEFF_2D", [energy, offset], () => 1e5, { pointLike: true, keywords: { RAD_MAX: 0.2 } });
  const grid = await rebinned({ aeff: aeff([0.1, 1, 2], [0.3, 0.5]) }, { aeff: aeff([4, 8, 16], [0.39, 0.6]) });
  t.same([...axisEdges(atNode(grid, "aeff", 0).axes[1])], [0.3, 0.6]);
  near(t, atNode(grid, "aeff", 1).data[0].slice(-2), [1e5, 1e5], 1e-6);
  for (const node of [0, 0.5, 1])
    t.ok(atNode(grid, "rad_max", node).data[0].every((cut) => Math.abs(cut - 0.2) < 1e-6));

  const cuts = (edges) =>
    tableOf("RAD_MAX_2D", [edges, [0, 1]], (energy) => (energy < 3 ? 0.3 : 0.1), { pointLike: true });
  const stepped = await rebinned({ rad_max: cuts([1, 3, 9]) }, { rad_max: cuts([1, 2, 4, 9, 20]) });
  near(t, atNode(stepped, "rad_max", 0).data[0], [0.3, 0.3, 0.1, 0.1, Infinity], 1e-6);
});

t.test("offsets that only one template has are kept", async (t) => {
  const aeff = (offset) => tableOf("AEFF_2D", [[1, 10], offset], (_, angle) => 1e5 * (1 - angle / 5));
  const grid = await rebinned({ aeff: aeff([0, 1, 2]) }, { aeff: aeff([0, 0.5, 1, 2, 3]) });
  near(t, atNode(grid, "aeff", 1).data[0], [95_000, 85_000, 70_000, 50_000], 1e-6);
  near(t, atNode(grid, "aeff", 0).data[0].slice(1, 3), [85_000, 70_000], 1e-6);
});
