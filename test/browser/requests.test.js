// The page asks for no long work by itself, and abandons what it does not need.
import t from "tap";
import { nested, writeFolder } from "../support/grids.js";
import { cardOf, field, latticeFiles, needsChromium, press, settled, stage, stall, statusOf } from "./support.js";

const GRIDS = {
  large: latticeFiles({ zenith: [10, 20, 30, 40, 50], nsb: [1, 2, 3, 4, 5] }),
  small: latticeFiles({ zenith: [20, 30, 40] }),
};

t.test("requests", needsChromium, async (t) => {
  const { open } = await stage(t, ["--grids", writeFolder(t, nested(GRIDS))]);
  const button = (page, name) => page.getByRole("button", { name, exact: true });

  await t.test("a large grid is validated when that is asked for, and it can be cancelled", async (t) => {
    const page = await open(t, "?grid=large");
    t.notMatch(page.requests.join(), "/validation");
    const abandoned = await stall(page, /\/validation/);
    await button(page, "Validate").click();
    await Promise.all([abandoned(), page.keyboard.press("Enter")]);
    await page.unrouteAll();
    await press(page, "Validate");
    t.match(await cardOf(page, "Validation").innerText(), /AEFF\s+\d/);
  });

  await t.test("another grid ends the requests of the one before", async (t) => {
    const page = await open(t, "?grid=large");
    const abandoned = await stall(page, /large\/validation/);
    await button(page, "Validate").click();
    await Promise.all([abandoned(), page.getByLabel("Grid", { exact: true }).selectOption("small")]);
    await page.getByRole("row", { name: /^AEFF/ }).waitFor();
    t.match(page.requests.join(), "small/validation", "a small grid is validated unasked");
  });

  await t.test("a slow answer for an earlier point does not hold up the next", async (t) => {
    const page = await open(t, "?grid=small");
    const abandoned = (await stall(page, /performance\?zenith=21&/))();
    for (const zenith of ["21", "22"]) {
      await field(page, "zenith").fill(zenith);
      await field(page, "zenith").press("Enter");
    }
    await abandoned;
    await settled(page);
    t.match(await statusOf(page), "zenith 22°");
  });

  await t.test("closing a card ends its requests", async (t) => {
    const page = await open(t, "?grid=small");
    const abandoned = await stall(page, /\/evaluate\//);
    const summary = cardOf(page, "Profiles").locator("summary");
    await summary.click();
    await Promise.all([abandoned(), summary.click()]);
    await settled(page);
    t.equal(await cardOf(page, "Profiles").locator("canvas").count(), 0);
  });
});
