import t from "tap";
import { componentsOf, estimateAll, METHODS, readFits, readIrfs, validateGrid } from "../../../dist/index.js";
import { dataFiles, hessRun, listData, needsData, prod5, readData } from "../../support/data.js";
import { gridFrom } from "../../support/grids.js";
import { probabilities } from "../../support/irfs.js";
import { total } from "../../support/numbers.js";

const fitsIn = (folder, pattern = /\.fits/) => listData(folder).filter((name) => pattern.test(name));

t.test("every IRF file loads, with the components that it has", needsData, async (t) => {
  const expected = [
    ["ctao-prod5", /fits/, "aeff edisp psf bkg"],
    ["hess-dl3-dr1/data", /fits/, "aeff edisp psf bkg"],
    ["lst1", /fits/, "aeff rad_max gh_cuts"],
    ["magic", /Crab/, "aeff edisp rad_max"],
    ["fact", /irf/, "aeff edisp rad_max"],
    ["hess-legacy", /aeff/, "aeff rad_max"],
    ...["edisp", "psf", "bkg"].map((component) => ["hess-legacy", new RegExp(component), component]),
    ["ctao-legacy", /1dc/, "aeff edisp psf bkg"],
    ["ctao-legacy", /king/, "aeff psf bkg", "edisp"],
  ];
  for (const [folder, pattern, components, failing = ""] of expected) {
    const names = fitsIn(folder, pattern);
    t.ok(names.length);
    for (const name of names) {
      const { irfs, failures, warnings } = readIrfs(await readFits(readData(name)));
      const summed = warnings.some(({ message }) => /sum to 1/.test(message));
      t.strictSame(
        [Object.keys(irfs).join(" "), Object.keys(failures).join(), summed],
        [components, failing, /prod5|fact/.test(name)],
        name,
      );
    }
  }
});

t.test("folders without a manifest get the axes that their files differ in", needsData, async (t) => {
  const folders = [
    [[20, 40, 60].map((zenith) => prod5(zenith)), "zenith", { zenith: 31.5 }],
    [fitsIn("ctao-prod5", /North-.*4LSTs09MSTs/), "zenith azimuth", { zenith: 31.5, azimuth: 140 }],
    [[33787, 33790, 33794].map(hessRun), "zenith", { zenith: 31.5 }],
    [fitsIn("hess-dl3-dr1/data", /_02/), "zenith muoneff", { zenith: 31.5, muoneff: 1 }],
    [fitsIn("lst1"), "zenith gh_eff", { zenith: 31.5, gh_eff: 0.6 }],
    [fitsIn("magic"), "zenith", { zenith: 18 }],
  ];
  for (const [names, axes, point] of folders) {
    const grid = await gridFrom(dataFiles(names));
    t.equal(grid.space.axes.map(({ name }) => name).join(" "), axes);
    for (const method of METHODS) {
      const estimates = estimateAll(grid, point, { method });
      t.strictSame(Object.keys(estimates), componentsOf(grid));
      for (const { irf } of Object.values(estimates)) {
        const sums = /EDISP|TABLE/.test(irf.class) ? probabilities(irf).map(total) : [];
        const sound = irf.data.every((column) =>
          column.every((value) => value >= 0 && (value < Infinity || irf.class === "RAD_MAX_2D")),
        );
        t.ok(
          sound && irf.data[0].some(Boolean) && sums.every((sum) => sum === 0 || Math.abs(sum - 1) < 1e-5),
          `${names[0]}: ${irf.class}, ${method}`,
        );
      }
    }
  }
});

t.test(
  "left out, Prod5's background and parametric PSF are recovered better by auto than by linear",
  needsData,
  async (t) => {
    const { components } = validateGrid(await gridFrom(dataFiles([20, 40, 60].map((zenith) => prod5(zenith)))));
    for (const { methods } of [components.bkg, components.psf]) t.ok(methods.auto.mean < methods.linear.mean);
  },
);
