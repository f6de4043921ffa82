// Sensitivity, the Moon and plans, on the demo grid at La Palma.
import t from "tap";
import { cardOf, field, needsChromium, numbersIn, pixelsOf, press, readingOf, settled } from "./support.js";
import { figureOf, paste, showsNumbers, stage, type, unfold } from "./support.js";

const MARKUP = `<img src=x onerror="document.title='ran'"> \`b\``;
/** As a spreadsheet's cells are pasted. Two targets differ only in flux, one never rises, and one row is bad. */
const LIST = [
  ["name", "ra", "dec", "flux_crab"],
  ["never up", 83.6, -80, 1],
  [MARKUP, 83.6, 22, 0.1],
  ["off the sky", 10, 95, 1],
  ["Mrk 421", "11:04:27", "+38:12:32", 0.001],
  ["bright", 83.6, 22, 1],
]
  .map((cells) => cells.join("\t"))
  .join("\n");
/** The Moon is new on 18 January 2026, and full on the 3rd. */
const DARK_NIGHT = "?grid=demo&open=plan&from=2026-01-18";

const action = (page, name) => cardOf(page, "Plan").getByRole("button", { name, exact: true });
const names = (page) => cardOf(page, "Plan").getByRole("rowheader").getByRole("button").allInnerTexts();

async function plan(page, list) {
  if (list !== undefined) await paste(page.getByLabel("List:"), list);
  await action(page, "Plan").click();
  await settled(page);
}

t.test("planning", needsChromium, async (t) => {
  const { open, api } = await stage(t);

  await t.test("the sensitivity, and the time to detect a source", async (t) => {
    const page = await open(t, "?grid=demo&at.zenith=30");
    t.notMatch(page.requests.join(), /sensitivity|detection/);
    await unfold(page, "Sensitivity");
    await type(page, "Live time (h)", "5");
    await type(page, "Flux (Crab units)", "0,002");
    const curve = await api("demo/sensitivity?zenith=30&livetime=18000&flux_crab=0.002");
    const bin = curve.energy_min.findLastIndex((start) => start < 1.0001);
    const expected = ["energy_min", "energy_max", "e2dnde", "source_e2dnde", "on_radius"].map(
      (name) => curve[name][bin],
    );
    showsNumbers(t, await readingOf(page, "Differential sensitivity"), expected);
    t.ok((await pixelsOf(page, "Differential sensitivity", "auto")) > 100);

    const time = () => page.locator(".detection dd").first().innerText();
    const best = await api("demo/detection?zenith=30&flux_crab=0.002&optimise=true");
    showsNumbers(t, await figureOf(page, "Time to 5σ"), [
      best.livetime / 3600,
      best.energy_min,
      best.energy_max,
      best.on_radius,
    ]);
    await type(page, "Flux (Crab units)", "1e-6");
    t.equal(await time(), "never");
    t.match(await page.locator(".detection").innerText(), "5% of the background");
    await type(page, "Flux (Crab units)", "-1");
    t.equal(await field(page, "Flux (Crab units)").getAttribute("aria-invalid"), "true");
    await page.waitForURL(/open=sensitivity&hours=5&crab=0.000001$/);
  });

  await t.test("the Moon in the night", async (t) => {
    const page = await open(t, "?grid=demo&ra=83.633&dec=22.0145&night=2026-01-02");
    const night = cardOf(page, "Night");
    t.match(await night.innerText(), /The Moon .*(99|100)% lit and 1\d° from the target.*do not describe moonlight/s);
    t.ok((await pixelsOf(page, "Track", "moon")) > 20);
    const [, , zenith, moon] = numbersIn(await readingOf(page, "Track"));
    t.ok(Math.abs(moon - zenith) < 20, `near the target: ${moon}° and ${zenith}°`);
    const { energy_threshold_rate: threshold } = await api(`demo/performance?zenith=${zenith}`);
    t.ok(
      Math.abs(numbersIn(await readingOf(page, "Threshold"))[2] / threshold - 1) < 0.01,
      "it is the rate's threshold",
    );

    await page.getByLabel("Evening of").fill("2026-01-18");
    await settled(page);
    t.match(await night.innerText(), /The Moon (is down all night|.* [01]% lit)/);
    t.notMatch(await night.innerText(), "moonlight", "the Moon is up by day only");
  });

  await t.test("a pasted list becomes a ranked timeline", async (t) => {
    const page = await open(t, DARK_NIGHT);
    await plan(page, LIST);
    t.same(await names(page), ["bright", MARKUP, "Mrk 421", "never up"]);
    t.equal(await page.locator("main img").count(), 0);
    const card = cardOf(page, "Plan");
    t.match(await card.locator(".notice.error").innerText(), /1 row left out.*off the sky \(row 4\): .*95/s);
    t.match(await card.getByRole("row", { name: "never up" }).innerText(), "No window: too low");
    t.match(await card.getByRole("row", { name: "Mrk 421" }).innerText(), "not reached");
    const [crab, , markarian] = await card
      .locator("path.window")
      .evaluateAll((paths) =>
        paths.map((path) => path.getBBox()).map(({ x, width }) => [Math.round(x), Math.round(x + width)]),
      );
    t.ok(crab[0] === 0 && crab[1] < 800, `the Crab is up at dusk, and sets: ${crab}`);
    t.ok(markarian[0] > 200 && markarian[1] === 1000, `Mrk 421 rises later, and is up at dawn: ${markarian}`);

    await press(page, "Mrk 421");
    t.equal(await page.getByLabel("Evening of").inputValue(), "2026-01-18", "its best time is after midnight");
    t.equal(Number(await field(page, "Dec (deg)").inputValue()).toFixed(2), "38.21");

    await field(page, "Nights").fill("3");
    await field(page, "Nights").blur();
    t.match(await card.innerText(), "for other settings");
    // Enter in a field plans.
    await type(page, "Zenith up to (deg)", "70");
    t.match(
      await card.getByRole("row", { name: "bright" }).innerText(),
      "3 windows · extrapolated",
      "the grid ends at 65°",
    );
    t.match(await card.locator("path.beyond").first().getAttribute("d"), /^M/);
    await page.setViewportSize({ width: 320, height: 640 });
    await page.waitForFunction(() => document.documentElement.scrollWidth === 320);

    await plan(page, "colour,size\nred,1");
    t.match(await card.locator(".notice.error").innerText(), "give name, ra and dec");
    t.same(await names(page), []);
  });

  await t.test("a long plan shows its progress, and can be cancelled", async (t) => {
    const page = await open(t, `${DARK_NIGHT}&nights=365`);
    const many = (count) =>
      ["name,ra,dec", ...Array.from({ length: count }, (_, k) => `T${k},${k % 360},30`)].join("\n");
    await paste(page.getByLabel("List:"), many(1500));
    await action(page, "Plan").click();
    await page.getByText(/^[1-9]\d* of 1500 targets/).waitFor();
    t.ok(await page.getByRole("progressbar").evaluate(({ position }) => position > 0 && position < 1));
    await Promise.all([page.waitForEvent("requestfailed"), page.keyboard.press("Enter")]);
    await settled(page);
    t.match(await cardOf(page, "Plan").innerText(), "Cancelled.");

    await paste(page.getByLabel("List:"), many(60));
    await type(page, "Nights", "1");
    t.equal((await names(page)).length, 50);
    await press(page, "Show more (10 left)");
    t.equal(new Set(await names(page)).size, 60);
  });

  await t.test("a plan that breaks off is not shown as whole", async (t) => {
    const page = await open(t, DARK_NIGHT);
    await page.route(/\/plan\?/, async (route) => {
      const lines = (await (await route.fetch()).text()).split("\n");
      await route.fulfill({ body: `${lines.slice(0, 3).join("\n")}\n` });
    });
    await plan(page, LIST);
    t.match(await cardOf(page, "Plan").innerText(), /broke off.*after 2 of the targets/);
    t.same(await names(page), []);
  });
});
