// Unsteady hands, small screens, and a service that hangs or refuses.
import t from "tap";
import { demoIrfs } from "../../dist/index.js";
import { sliceIrf } from "../../dist/irf/slice.js";
import { gridFiles, nested, writeFolder } from "../support/grids.js";
import { LA_PALMA } from "../support/runs.js";
import {
  cardOf,
  field,
  figureOf,
  latticeFiles,
  needsChromium,
  paste,
  press,
  readingOf,
  settled,
  stage,
  statusOf,
  type,
} from "./support.js";

const grids = {
  close: latticeFiles({ zenith: [10.123456789, 30, 30.5, 60] }, { site: LA_PALMA }, false),
  cut: gridFiles(
    [20, 40].map((zenith) => [{ zenith }, { aeff: sliceIrf(demoIrfs({ zenith }).aeff, { energyMin: 0.9 }) }]),
  ),
};

/** The texts that reach beyond their cells. */
const overflowing = (page, selector) =>
  page
    .locator(selector)
    .evaluateAll((cells) =>
      cells.filter((cell) => cell.scrollWidth > cell.clientWidth + 1).map((cell) => cell.innerText),
    );

t.test("faults", needsChromium, async (t) => {
  const { open } = await stage(t, ["--grids", writeFolder(t, nested(grids))]);

  await t.test("a click takes the nearest node, also if the hand moves or the tap is off", async (t) => {
    const page = await open(t, "?grid=close", { hasTouch: true });
    const centre = async (node) => {
      const { x, y, width, height } = await page.locator(".node").nth(node).boundingBox();
      return [x + width / 2, y + height / 2];
    };
    const zenith = () => field(page, "zenith").inputValue();
    const found = [];
    for (const node of [0, 1, 2, 3]) {
      const [x, y] = await centre(node);
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(x + 1, y);
      await page.mouse.up();
      found.push(await zenith());
    }
    t.same(found.toSorted(), ["10.123456789", "30", "30.5", "60"]);
    const [x, y] = await centre(found.indexOf("10.123456789"));
    await page.touchscreen.tap(x + 9, y);
    t.equal(await zenith(), "10.123456789");
  });

  await t.test("a bound is no peak, and a missing table is named in words", async (t) => {
    const page = await open(t, "?grid=cut&open=sensitivity");
    t.match(await figureOf(page, "Threshold"), /^≤ .*a bound/);
    t.match(await cardOf(page, "Sensitivity").innerText(), "has no background");
  });

  await t.test("a refusal is in the page's words, and offers only what can help", async (t) => {
    const page = await open(t, "?grid=close&at.zenith=70&extrapolation=none&open=plan");
    t.match(await statusOf(page), "zenith 70 is outside the grid, which covers zenith 10.123 to 60");
    t.notMatch(await statusOf(page), /extrapolation=|Try again/);
    await paste(page.getByLabel("List:"), "colour\nred");
    await type(page, "Nights", "2");
    t.match(await cardOf(page, "Plan").locator(".notice.error").innerText(), /^(?!.*Try again)/s);
  });

  /** A page whose move to 40° gets no answer until its `held` requests go on. Later requests are answered. */
  async function hung(t) {
    const page = await open(t, "?grid=close&at.zenith=20&open=sensitivity");
    const held = [];
    let hangs = true;
    // Removing the route would also let the held requests go on.
    await page.route(/\/v1\//, (route) => (hangs ? void held.push(route) : route.continue()));
    await field(page, "zenith").fill("40");
    await field(page, "zenith").press("Enter");
    const again = cardOf(page, "Sensitivity").getByRole("button", { name: "Try again" });
    await again.waitFor();
    await page.locator(".status", { hasText: "does not answer" }).waitFor();
    await cardOf(page, "Differential sensitivity").locator("canvas").waitFor({ state: "detached" });
    hangs = false;
    return { page, held, again };
  }

  async function isBack(t, page) {
    await settled(page);
    t.match(await statusOf(page), "zenith 40");
    t.equal(await cardOf(page, "Differential sensitivity").locator("canvas").count(), 1);
    t.equal(await page.getByRole("button", { name: "Try again" }).count(), 0);
  }

  await t.test("old figures give way when the service hangs, and one button brings all back", async (t) => {
    const { page, again } = await hung(t);
    t.match(await figureOf(page, "Effective area"), /^–/);
    await again.click();
    await isBack(t, page);
  });

  await t.test("an answer that comes late is still shown", async (t) => {
    const { page, held } = await hung(t);
    for (const route of held) await route.continue();
    await isBack(t, page);
  });

  await t.test("arrow keys move the shared cursor", async (t) => {
    const page = await open(t, "?grid=close");
    const before = await readingOf(page, "Background");
    for (let step = 0; step < 8; step++) await cardOf(page, "Effective area").locator(".plot").press("ArrowRight");
    t.not(await readingOf(page, "Background"), before);
  });

  await t.test("nothing overprints, and a plot with its title is in sight", async (t) => {
    const page = await open(t, "?grid=close&open=plan&from=2026-01-18&beside=cut");
    await paste(page.getByLabel("List:"), "name,ra,dec\nCrab,83.6,22");
    await type(page, "Nights", "2");
    for (const width of [1024, 390, 320]) {
      await page.setViewportSize({ width, height: 700 });
      t.same(await overflowing(page, ".validation td, .timeline :is(th, td).number"), [], `${width} px`);
    }
    const isInSight = (title) =>
      title.evaluate(
        (element) => element.getBoundingClientRect().top >= 0 && element.getBoundingClientRect().top < innerHeight / 2,
      );
    await press(page, "Crab");
    t.ok(await isInSight(cardOf(page, "Night").locator("h2").first()), "the night's title");
    await page.setViewportSize({ width: 844, height: 390 });
    await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
    await page.getByLabel("zenith slider").press("ArrowLeft");
    const seen = await page.locator(".card:has(> .plot)").evaluateAll((cards) => {
      const floor = document.querySelector(".sliders").getBoundingClientRect().top;
      return cards.some(
        (card) =>
          card.getBoundingClientRect().top > -1 &&
          card.querySelector(".plot").getBoundingClientRect().bottom < floor + 1 &&
          card.offsetHeight,
      );
    });
    t.ok(seen, "at 844×390");
  });
});

t.test("a wrong token leaves the focus in its field", needsChromium, async (t) => {
  const { open } = await stage(t, ["--read-token", "the-right-read-token"]);
  const page = await open(t);
  await page.getByLabel("Read token").fill("wrong");
  await page.keyboard.press("Enter");
  await page.getByText("The token was refused").waitFor();
  await page.locator('[aria-label="Read token"]:focus').waitFor();
  t.notMatch(await page.locator("main").innerText(), "Bearer");
});
