// The plots against offset, radius and the field of view, and cut tables with fill values.
import t from "tap";
import { axisFromEdges, demoIrfs } from "../../dist/index.js";
import { gridFiles, nested, writeFolder } from "../support/grids.js";
import { cardOf, needsChromium, numbersIn, pixelsOf, readingOf, showsNumbers, stage, type, unfold } from "./support.js";

const ENERGY = axisFromEdges("energy", [0.01, 0.1, 0.5, 2, 100]);
const FIELD = [-2, -1, 0, 1, 2];
/** In deg, at every energy and offset. */
const SIGMA = 0.1;

function table(name, axes, value, pointLike = false) {
  const [first, second, third = 1] = axes.map((axis) => axis.lo.length);
  const data = Float32Array.from({ length: first * second * third }, (_, cell) =>
    value(cell % first, Math.floor(cell / first) % second, Math.floor(cell / first / second)),
  );
  return { class: name, axes, data: [data], pointLike, keywords: {} };
}

function fullEnclosure(point) {
  const { aeff } = demoIrfs(point);
  const rad = axisFromEdges(
    "rad",
    Array.from({ length: 201 }, (_, edge) => edge / 250),
  );
  const gauss = (bin) =>
    Math.exp(-0.5 * ((bin + 0.5) / 250 / SIGMA) ** 2) / (2 * Math.PI * ((SIGMA * Math.PI) / 180) ** 2);
  const field = ["fov_lon", "fov_lat"].map((name) => axisFromEdges(name, FIELD));
  return {
    aeff: table("AEFF_2D", aeff.axes, (_, offset) => 1e5 * (6 - offset)),
    psf: table("PSF_TABLE", [...aeff.axes, rad], (_energy, _offset, bin) => gauss(bin)),
    bkg: table("BKG_3D", [ENERGY, ...field], (_, lon, lat) => 1e-3 * (1 + lon + 10 * lat)),
  };
}

function withFillValue(point) {
  const [energy, offset] = [demoIrfs(point).aeff.axes[0], axisFromEdges("offset", [0, 1])];
  return {
    aeff: table("AEFF_2D", [energy, offset], () => 1e5, true),
    gh_cuts: table("GH_CUTS_2D", [ENERGY, offset], (bin) => [0.2, 1, 0.4, 0.6][bin], true),
  };
}

const gridOf = (irfsAt) => gridFiles([{ zenith: 20 }, { zenith: 40 }].map((point) => [point, irfsAt(point)]));

t.test("profiles and cuts", needsChromium, async (t) => {
  const folder = writeFolder(t, nested({ field: gridOf(fullEnclosure), filled: gridOf(withFillValue) }));
  const { open } = await stage(t, ["--grids", folder]);

  await t.test("the profiles are asked for once they are opened, and show the tables", async (t) => {
    const page = await open(t, "?grid=field&at.zenith=20&offset=1.25");
    t.notMatch(page.requests.join(), "/evaluate/");
    await unfold(page, "Profiles");
    showsNumbers(t, await readingOf(page, "Area against offset"), [1.25, 1, 4e5, 0.1, 4e5, 10, 4e5]);
    t.ok((await pixelsOf(page, "Area against offset", "auto")) > 100);

    const [radius, , peak] = numbersIn(await readingOf(page, "PSF profile"));
    t.equal(radius, 0);
    t.ok(Math.abs(peak * 2 * Math.PI * ((SIGMA * Math.PI) / 180) ** 2 - 1) < 0.01, "a Gaussian peaks at 1/(2πσ²)");

    const map = cardOf(page, "Background across the field").locator(".u-over");
    const { width, height } = await map.boundingBox();
    t.ok(Math.abs(width / height - 1) < 0.03, "a circle stays a circle");
    await map.hover({ position: { x: width / 8, y: height / 8 } });
    const upperLeft = numbersIn(await readingOf(page, "Background across the field"));
    t.same(upperLeft.slice(0, 4), [-1.5, 1.5, 1, 0.031], "longitude runs across, latitude up");

    await type(page, "Energy (TeV)", "30");
    showsNumbers(t, await readingOf(page, "Area against offset"), [1.25, 30, 4e5, 3, 4e5], "300 TeV is left out");
    await page.waitForURL(/open=profiles&energy=30/);
    await type(page, "Energy (TeV)", "5000");
    t.match(await cardOf(page, "Profiles").innerText(), /Nothing at these energies.*Nothing at this energy/s);
  });

  await t.test("a gammaness cut of 1 is a gap", async (t) => {
    const page = await open(t, "?grid=filled");
    showsNumbers(t, await readingOf(page, "Gammaness cut"), [1, 0.4]);
    const plot = cardOf(page, "Gammaness cut").getByRole("application");
    for (let step = 0; step < 2; step++) await plot.press("ArrowLeft");
    t.match(await readingOf(page, "Gammaness cut"), /^at 100 GeV\s+auto –$/);
    t.equal(await cardOf(page, "Profiles").count(), 0, "one offset bin has no profile");
  });
});
