// What a grid says of itself: its error on observed runs, its own noise, better axes and the next points.
import t from "tap";
import { writeIrfs, estimate, geomagneticAngle, validateGrid } from "../../../dist/index.js";
import { areaErrorOf } from "../../../dist/grid/area-error.js";
import { nextPoints } from "../../../dist/grid/next-points.js";
import { safeRangeOf, thresholdWarnings, withNarrowestRange } from "../../../dist/groups/safe-range.js";
import { ownAreaOf, ownAreaWarnings } from "../../../dist/runs/own-area.js";
import { placePoint } from "../../../dist/runs/placement.js";
import { gridFrom, gridOf } from "../../support/grids.js";
import { evenEdges, makeIrf } from "../../support/irfs.js";
import { cosDeg, near, range } from "../../support/numbers.js";
import { seeded } from "../../support/random.js";

const edges = { energy_true: evenEdges(-3, 5, 20).map(Math.exp), offset: [0, 1, 2] };
const area = (factor = 1) => makeIrf("AEFF_2D", ([bin]) => (factor * 1e5) / (1 + Math.exp(3 - bin / 2)), { edges });
const bandAt = (grid, point) => areaErrorOf(grid, [{ point, weight: 1 }], {}).at([3], 0.5)[0];

/** `runs` are `[a, factor, cards]`. */
function gridOfRuns(runs) {
  const templates = runs.map(([a], index) => ({ file: `${index}.fits`, point: { a } }));
  const files = runs.map(([, factor, cards], index) => [
    `${index}.fits`,
    writeIrfs([area(factor)], Object.entries(cards)),
  ]);
  return gridFrom({ "grid.yaml": JSON.stringify({ axes: [{ name: "a" }], templates }), ...Object.fromEntries(files) });
}

t.test("runs of one night agree with each other, but the band is that of a new night", async (t) => {
  // Nights lie alternately 4% high and low, so a left-out one misses by 8%.
  const runs = range(7).flatMap((night) =>
    range(4).map((run) => [night + run / 10, Math.exp(night % 2 ? 0.04 : -0.04), { OBS_ID: 1000 * night + run + 1 }]),
  );
  const grid = await gridOfRuns(runs);
  near(t, bandAt(grid, { a: 3.15 }), 0.08, 0.35);
  t.equal(bandAt(grid, { a: 3.1 }), 0, "a node is its template");
  near(t, estimate(grid, "aeff", { a: 3.15 }).expectedError, Math.sqrt(2 / Math.PI) * bandAt(grid, { a: 3.15 }), 0.1);
});

t.test("a template's own noise is the error at its node, and adds in quadrature between nodes", async (t) => {
  const noisy = (noise) => ({ aeff: { ...area(), noise: new Float32Array(40).fill(noise) } });
  const grid = await gridOf([
    [{ a: 0 }, noisy(0.06)],
    [{ a: 1 }, noisy(0.08)],
  ]);
  near(
    t,
    [0, 0.5, 1].map((a) => bandAt(grid, { a })),
    [0.06, 0.05, 0.08],
    1e-3,
  );
});

t.test("a condition that the area follows is proposed as an axis, and one that it does not is not", async (t) => {
  const random = seeded(3);
  const runs = range(30).map((a) => {
    const azimuth = random.between(0, 360);
    return [a, 1 + 0.1 * cosDeg(azimuth), { AZ_PNT: azimuth, MUONEFF: random.between(0.8, 1.2) }];
  });
  const { better_axes: better } = validateGrid(await gridOfRuns(runs));
  t.match(better, [
    {
      name: "azimuth",
      axis: { transform: "cos" },
      manifest: "axes:\n  - { name: a }\n  - { name: azimuth, transform: cos }",
    },
  ]);
  t.equal(better.length, 1);
  t.ok(better[0].gain > 0.7);
});

t.test("an answer warns when its templates look the other way", async (t) => {
  const grid = await gridOfRuns([180, 170, 10, 0].map((azimuth, a) => [3 - a, 1, { AZ_PNT: azimuth }]));
  const warned = (a) => placePoint(grid, { a, azimuth: 5 }, {}).selection.warnings ?? [];
  t.match(warned(2.5), [/azimuth is 5, and the templates in use are 170 from that/]);
  t.same(warned(0.5), []);
});

t.test("a run's own area is compared by its counts", async (t) => {
  const grid = await gridOf([0, 1].map((a) => [{ a }, { aeff: area() }]));
  const warned = (factor) => ownAreaWarnings(grid, { point: { a: 0.5 } }, ownAreaOf(area(factor)));
  t.match(warned(1 / 1.1), [/10% more counts than the run's own/]);
  t.same(warned(1.04), []);
});

t.test("the next point is in the widest gap, or where the runs are", async (t) => {
  const grid = await gridOf([0, 1, 2, 6].map((a) => [{ a }, { aeff: area(Math.exp(0.05 * Math.sin(2 * a))) }]));
  t.match(nextPoints(grid)[0], { point: { a: 4 } });
  t.same(nextPoints(grid, { uses: [{ point: { a: 0.3 }, weight: 1 }] }), [{ point: { a: 0.3 }, expected_gain: 1 }]);
});

t.test("a next point keeps held axes, and its azimuth gives its b_delta", async (t) => {
  const geomagnetic = { declination: -4, inclination: 38 };
  const points = [10, 30, 50].flatMap((zenith) =>
    [0, 90, 180].map((azimuth) => ({ zenith, b_delta: geomagneticAngle({ zenith, azimuth }, geomagnetic) })),
  );
  const nodes = points.map((point) => [point, { aeff: area(1 + point.b_delta / 500) }]);
  const found = nextPoints(await gridOf(nodes, { geomagnetic }), { held: { zenith: 40 } });
  t.equal(found.length, 3);
  for (const { point, azimuth } of found) {
    t.equal(point.zenith, 40);
    near(t, cosDeg(90 - geomagneticAngle({ zenith: 40, azimuth }, geomagnetic)), cosDeg(90 - point.b_delta), 1e-3);
  }
});

t.test("a group's safe range is the one that its runs share", async (t) => {
  const safe = (LO_THRES, HI_THRES) => ({ aeff: { ...area(), keywords: { LO_THRES, HI_THRES } } });
  const ranges = [safe(0.8, 100), safe(0.2, 60)].map(safeRangeOf);
  t.same(withNarrowestRange(safe(0.4, 80), ranges).aeff.keywords, { LO_THRES: 0.8, HI_THRES: 60 });
  t.match(thresholdWarnings([0.8, NaN, 0.2]), [/from 0.2 to 0.8 TeV/]);
  t.same(thresholdWarnings([0.25, 0.2]), []);
});
