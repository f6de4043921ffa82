// A scheduler's work: two arrays, a plan's details, and handing it over.
import { readFileSync } from "node:fs";
import t from "tap";
import { nested, writeFolder } from "../support/grids.js";
import { LA_PALMA } from "../support/runs.js";
import {
  cardOf,
  field,
  figureOf,
  latticeFiles,
  needsChromium,
  numbersIn,
  paste,
  pixelsOf,
  press,
  settled,
  showsNumbers,
  stage,
} from "./support.js";

const PARANAL = { latitude: -24.68, longitude: -70.32, height: 2150 };
const LIST = "name,ra,dec,flux_crab\nCrab & co,83.633,22.014,0.1\nVela,128.8,-45.2,0.1\n";
const NIGHTS = "?grid=north&open=sensitivity,plan&from=2026-01-05&nights=10";
const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };
const grids = {
  north: latticeFiles({ zenith: [5, 35, 65] }, { site: LA_PALMA }, false),
  south: latticeFiles({ zenith: [5, 40, 65], muoneff: [0.5, 0.7] }, { site: PARANAL }, false),
  nowhere: latticeFiles({ zenith: [20, 40] }),
};

const list = (page) => page.getByLabel("List:");
const planButton = (page) => cardOf(page, "Plan").locator("button.primary");
const cells = async (page, name) => cardOf(page, "Plan").getByRole("row", { name }).locator(".number").allInnerTexts();
const copied = async (page, name) => (await press(page, name), page.evaluate(() => navigator.clipboard.readText()));

async function plan(page, text = LIST) {
  await paste(list(page), text);
  await planButton(page).click();
  await settled(page);
}

t.test("a scheduler", needsChromium, async (t) => {
  const { open, api } = await stage(t, ["--grids", writeFolder(t, nested(grids))]);
  /** The service's own plan for the page's last request, with changes. */
  async function planned(page, changes = {}) {
    const url = new URL(page.requests.findLast((asked) => asked.includes("/plan?")));
    for (const [name, value] of Object.entries({ format: "json", ...changes })) url.searchParams.set(name, value);
    return (await fetch(url, { method: "POST", body: LIST })).json();
  }

  await t.test("takes the plan along", async (t) => {
    const page = await open(t, `${NIGHTS}&zenith_max=50`, CLIPBOARD);
    await plan(page);
    const [crab] = (await planned(page)).targets;
    showsNumbers(t, (await cells(page, "Crab")).at(-1), [crab.best_livetime / 60]);
    showsNumbers(t, await page.getByRole("rowheader").locator("small").first().innerText(), [
      crab.energy_min,
      crab.energy_max,
      crab.on_radius,
    ]);
    const [file] = await Promise.all([page.waitForEvent("download"), press(page, "Download CSV")]);
    t.match(readFileSync(await file.path(), "utf8"), /^rank,.*\n1,Crab & co,/s);
    t.match(await copied(page, "Copy curl for the plan"), /--data-binary @targets.csv .*zenith_max=50.*format=csv'$/);
    t.match(
      await copied(page, "Copy Python for the plan"),
      /\.plan\("north", "targets.csv", start="2026-01-05T.*zenith_max=50/,
    );

    const link = new URL(await copied(page, "Copy link"));
    const other = await open(t, link.search + link.hash);
    const values = [list(other), other.getByLabel("First evening"), field(other, "Zenith up to (deg)")];
    t.same(await Promise.all(values.map((input) => input.inputValue())), [LIST, "2026-01-05", "50"]);
    await paste(list(other), "name,ra,dec\nnew,1,2");
    await other.reload();
    t.equal(
      await list(other).inputValue(),
      "name,ra,dec\nnew,1,2",
      "a reload with the cursor in the box keeps the list",
    );

    await paste(list(page), LIST.repeat(400));
    t.notMatch(await copied(page, "Copy link"), "#");
    t.match(await page.locator("#toast").innerText(), "too long for a link");
  });

  await t.test("compares two arrays", async (t) => {
    const page = await open(t, `${NIGHTS}&at.zenith=30&crab=0.02`);
    await cardOf(page, "Plan").getByLabel("Compare with").selectOption("south");
    await plan(page);
    const vela = (await planned(page)).targets.find(({ name }) => name === "Vela");
    const [own, , , , second] = await cells(page, "Vela");
    t.equal(own, "–");
    showsNumbers(t, second, [vela.duration / 3600]);
    const { livetime } = await api("south/detection?zenith=30&muoneff=0.6&flux_crab=0.02&optimise=true");
    t.equal(numbersIn(await figureOf(page, "with south"))[0], Number((livetime / 3600).toPrecision(3)));
    t.ok((await pixelsOf(page, "Differential sensitivity", "second")) > 50);

    await page.getByLabel("Grid", { exact: true }).selectOption("south");
    await page.waitForURL(/grid=south/);
    await settled(page);
    const kept = [
      page.getByLabel("First evening"),
      field(page, "Nights"),
      field(page, "Flux (Crab units)"),
      list(page),
      page.getByLabel("Compare with").first(),
    ];
    t.same(await Promise.all(kept.map((input) => input.inputValue())), ["2026-01-05", "10", "0.02", LIST, "north"]);
  });

  await t.test("looks into a target", async (t) => {
    const page = await open(t, `${NIGHTS}&moon_distance=30`);
    await plan(page, LIST.replace("flux_crab", "flux_crab,colour").replaceAll("0.1\n", "0.1,red\n"));
    const [{ windows, best_time: best, duration }] = (await planned(page)).targets;
    t.ok(
      windows.some(({ moonlit }) => moonlit),
      "the Moon's distance alone lets it be up",
    );
    showsNumbers(t, (await cells(page, "Crab"))[0], [duration / 3600]);
    const card = cardOf(page, "Plan");
    t.match(await card.locator("path.moonlit").first().getAttribute("d"), /^M/);
    t.match(await card.locator(".plan-result > :first-child").innerText(), /Moon|moonlit/);
    t.match(await card.locator(".plan-result > :first-child").innerText(), "colour");
    await card.locator(".windows summary").first().click();
    await card.locator(".windows li").first().waitFor();
    t.equal(await card.locator(".windows li").count(), windows.length);

    await press(page, "Crab & co");
    const { start, stop } = windows.find((window) => window.best_time === best);
    const shown = /Crab & co: the window is from (\S+) to (\S+) UTC.*highest at (\S+) /.exec(
      await cardOf(page, "Night").innerText(),
    );
    const minutes = (clock) => 60 * clock.slice(0, 2) + Number(clock.slice(3, 5));
    [start, stop, best].forEach((time, k) =>
      t.ok(Math.abs(minutes(shown[k + 1]) - minutes(time.slice(11))) <= 1, time),
    );

    await field(page, "Nights").fill("90");
    await field(page, "Nights").press("Enter");
    await settled(page);
    const [{ months }] = (await planned(page)).targets;
    t.same(
      (await card.locator(".months").first().locator("span").allInnerTexts()).map(Number),
      months.map((month) => Math.round(month.duration / 3600)),
    );
  });

  await t.test("loses no plan to a double click or a folded card", async (t) => {
    const page = await open(t, NIGHTS);
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route(/\/plan\?/, (route) => held.then(() => route.continue()));
    await paste(list(page), LIST);
    await planButton(page).dblclick();
    t.equal(await planButton(page).innerText(), "Cancel");
    const fold = () => cardOf(page, "Plan").locator("summary").first().click();
    await fold();
    release();
    await settled(page);
    await fold();
    t.equal((await cells(page, "Crab")).length, 4);
  });

  await t.test("is told why a grid cannot plan", async (t) => {
    t.match(await cardOf(await open(t, "?grid=nowhere&open=plan"), "Plan").innerText(), "it has no site");
  });
});
