// On the real files: leave-one-out errors of auto beside linear, and how well `expected_error` tracks the true error.
import { estimateAll, readFits, readIrfs, validateGrid } from "../dist/index.js";
import { readCondition } from "../dist/irf/gadf/position.js";
import { irfDistance } from "../dist/irf/distance.js";
import { dataFiles, listData, prod5, readData } from "../test/support/data.js";
import { gridFrom } from "../test/support/grids.js";
import { range, total } from "../test/support/numbers.js";
import { seeded } from "../test/support/random.js";
import { quantile } from "./support/client.js";
import { hasData, table } from "./support/setup.js";

function gridOfNodes(nodes) {
  const files = dataFiles(nodes.map(({ name }) => name));
  const templates = Object.keys(files).map((file, k) => ({ file, point: nodes[k].point }));
  const axes = Object.keys(nodes[0].point).map((name) => (name === "azimuth" ? { name, transform: "cos" } : { name }));
  return gridFrom({ ...files, "grid.yaml": JSON.stringify({ axes, templates }) });
}

async function realSets() {
  const withHeaders = async (names, pointOf) =>
    Promise.all(
      names.map(async (name) => {
        const hdus = await readFits(readData(name));
        return { name, point: pointOf((axis) => readCondition(hdus, axis), name), truth: readIrfs(hdus).irfs };
      }),
    );
  const hess = listData("hess-dl3-dr1/data");
  const azimuthOf = (name) => (name.includes("NorthAz") ? 0 : name.includes("SouthAz") ? 180 : 90);
  const zenithOf = (name) => Number(/(\d+)deg|zen_([\d.]+)/.exec(name).slice(1).find(Boolean));
  return {
    "Prod5 North, zenith": await withHeaders(
      [20, 40, 60].map((zenith) => prod5(zenith)),
      (_, name) => ({ zenith: zenithOf(name) }),
    ),
    "Prod5 South, zenith": await withHeaders(
      listData("ctao-prod5").filter((name) => /South-.*14MSTs37SSTs/.test(name)),
      (_, name) => ({ zenith: zenithOf(name) }),
    ),
    "Prod5 North, zenith × azimuth": await withHeaders(
      listData("ctao-prod5").filter((name) => /North-.*4LSTs09MSTs/.test(name)),
      (_, name) => ({ zenith: zenithOf(name), azimuth: azimuthOf(name) }),
    ),
    "LST-1, zenith × efficiency": await withHeaders(
      listData("lst1").filter((name) => name.includes("irfs")),
      (_, name) => ({ zenith: zenithOf(name), gh_eff: Number(/eff_(0\.\d)/.exec(name)[1]) }),
    ),
    "H.E.S.S., one night, zenith": await withHeaders(
      hess.filter((name) => name.includes("_033")),
      (read) => ({ zenith: read("zenith") }),
    ),
    "H.E.S.S., zenith × muoneff": await withHeaders(hess, (read) => ({
      zenith: read("zenith"),
      muoneff: read("muoneff"),
    })),
  };
}

function spearman(pairs) {
  const ranks = [0, 1].map((side) => pairs.map((pair) => pairs.filter((other) => other[side] < pair[side]).length));
  return (
    1 - (6 * total(ranks[0].map((rank, k) => (rank - ranks[1][k]) ** 2))) / (pairs.length * (pairs.length ** 2 - 1))
  );
}

/** `[expected, true]` errors by component, for the files that random grids of about half a set leave out. */
async function heldOutErrors(sets) {
  const [random, found] = [seeded(9), {}];
  for (const nodes of Object.values(sets).filter(({ length }) => length >= 9)) {
    for (const share of range(12).map(() => random.between(0.3, 0.8))) {
      const shuffled = random.shuffled(nodes);
      const kept = shuffled.splice(0, Math.max(5, Math.round(share * nodes.length)));
      const grid = await gridOfNodes(kept);
      for (const { point, truth } of shuffled) {
        try {
          for (const [name, { irf, expectedError, extrapolation }] of Object.entries(
            estimateAll(grid, point, { extrapolation: "auto" }),
          )) {
            const isFill = (cut) => cut === Infinity || (name === "gh_cuts" && cut === 1);
            if (expectedError !== null)
              (found[extrapolation === "none" ? name : `${name}, outside`] ??= []).push([
                expectedError,
                irfDistance(irf, truth[name], truth.aeff, isFill),
              ]);
          }
        } catch (error) {
          if (error.code !== "outside-grid") throw error;
        }
      }
    }
  }
  return found;
}

export default async function trust() {
  if (!hasData) return;
  const sets = await realSets();
  const names = ["aeff", "edisp", "psf", "bkg", "rad_max", "gh_cuts"];
  const validationRow = table("Mean leave-one-out error, auto / linear", "grid", ...names);
  for (const [label, nodes] of Object.entries(sets)) {
    const { components } = validateGrid(await gridOfNodes(nodes));
    validationRow(
      label,
      ...names.map((name) =>
        components[name]
          ? ["auto", "linear"].map((method) => components[name].methods[method].mean.toFixed(3)).join(" / ")
          : "",
      ),
    );
  }
  const row = table(
    "Expected against true error of auto",
    "component",
    "estimates",
    "median expected / true",
    "within a factor 2",
    "within a factor 3",
    "rank correlation",
  );
  for (const [name, pairs] of Object.entries(await heldOutErrors(sets)).sort(([a], [b]) => a.localeCompare(b))) {
    const ratios = pairs.map(([expected, actual]) => expected / actual);
    const within = (factor) =>
      `${Math.round((100 * ratios.filter((ratio) => ratio <= factor && ratio >= 1 / factor).length) / ratios.length)}%`;
    row(name, pairs.length, quantile(ratios, 0.5).toFixed(2), within(2), within(3), spearman(pairs).toFixed(2));
  }
}
