// Outside the grid, and how far to trust the area.
import t from "tap";
import { demoIrfs } from "../../dist/index.js";
import { gridFiles, nested, writeFolder } from "../support/grids.js";
import { cosDeg } from "../support/numbers.js";
import { cardOf, field, figureOf, latticeFiles, needsChromium, numbersIn, pixelsOf, press } from "./support.js";
import { readingOf, settled, stage, statusOf, type, unfold } from "./support.js";

/** The middle node has three times the area that its neighbours suggest, so the grid knows that it errs. */
function bumpy(zenith) {
  const { aeff } = demoIrfs({ zenith }, true);
  return [{ zenith }, { aeff: { ...aeff, data: [aeff.data[0].map((area) => (zenith === 40 ? 3 : 1) * area)] } }];
}

const GRIDS = {
  bumpy: gridFiles([20, 40, 60].map(bumpy)),
  three: latticeFiles({ zenith: [20, 40, 60] }),
  two: latticeFiles({ zenith: [20, 60] }),
  lenient: latticeFiles({ zenith: [20, 40] }, { extrapolation: "auto" }),
};

/** Pixels of the area's plot in the band's colour, which is `auto`'s but translucent. */
const bandPixels = (page) =>
  cardOf(page, "Effective area")
    .locator("canvas")
    .evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((alpha, at) => at % 4 === 3 && Math.abs(alpha - 56) < 3 && data[at - 3] < 30).length;
    });

t.test("beyond the nodes", needsChromium, async (t) => {
  const { open, api } = await stage(t, ["--grids", writeFolder(t, nested(GRIDS))]);

  await t.test("the slider reaches as far as auto does, and the page marks where", async (t) => {
    const page = await open(t, "?grid=three", { permissions: ["clipboard-write"] });
    const slider = page.getByRole("slider", { name: "zenith" });
    const slideTo = async (key) => {
      await slider.press(key);
      await settled(page);
      return Number(await field(page, "zenith").inputValue());
    };
    const mark = () =>
      cardOf(page, "Effective area")
        .locator("h2")
        .evaluate((h2) => getComputedStyle(h2, "::after").content);
    t.equal(await mark(), "none");
    const airMass = cosDeg(60) / cosDeg(await slideTo("End"));
    t.ok(airMass <= 1.25 && airMass > 1.24, `${airMass} times the last node's air mass`);
    t.match(await statusOf(page), /^Extrapolated: .*by auto/);
    t.equal(await slideTo("Home"), 0);
    t.equal(await mark(), '"extrapolated"');
    t.ok((await pixelsOf(page, "Effective area", "auto")) > 100);
    await press(page, "Copy Python");
    t.match(await page.getByText("Copied:").innerText(), 'zenith=0, extrapolation="auto"');

    await type(page, "zenith", "75");
    t.match(await statusOf(page), /Outside the grid.*beyond the reach/s);
    await page.getByLabel("Extrapolation").selectOption("none");
    t.same([await slideTo("Home"), await slideTo("End")], [20, 60]);
    t.equal(await mark(), "none");
  });

  await t.test("`none` holds on a grid that extrapolates by default", async (t) => {
    const page = await open(t, "?grid=lenient&at.zenith=15&extrapolation=none");
    t.match(await statusOf(page), /^Outside the grid/);
  });

  await t.test("the area's error is a band, and is read with it", async (t) => {
    const page = await open(t, "?grid=bumpy&at.zenith=66");
    const [error] = (await api("bumpy/performance?zenith=66&extrapolation=auto&energy=1")).aeff_error;
    const shown = numbersIn((await readingOf(page, "Effective area")).split("68% error")[1]);
    t.same(shown, [Number(Math.exp(error).toPrecision(2))], "a large one as a factor");
    await unfold(page, "Error of the area");
    const ratio = await readingOf(page, "True over estimated area");
    t.same(numbersIn(ratio), [1, 1, 68, ...shown], "and on a scale of its own");
    const band = await bandPixels(page);
    await page.getByLabel("Method").selectOption("linear");
    await settled(page);
    t.notMatch(await readingOf(page, "Effective area"), "error", "a named method has none");
    t.match(await cardOf(page, "Error of the area").innerText(), "known only where method and extrapolation are auto");
    t.ok(band > 500 + (await bandPixels(page)), `${band} pixels`);
  });

  await t.test("a grid that is too small to tell says so", async (t) => {
    t.equal(await figureOf(await open(t, "?grid=two"), "Expected error"), "– grid too small to tell");
  });
});
