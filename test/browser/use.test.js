// Sharing, the keyboard, themes and small screens.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { writeFolder } from "../support/grids.js";
import { cardOf, field, needsChromium, pixelsOf, press, readingOf, settled, stage, statusOf, type } from "./support.js";

const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

async function copied(page, name) {
  await page.locator("#toast").evaluate((toast) => toast.replaceChildren());
  await press(page, name);
  await page.getByText("Copied:").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

t.test("using the dashboard", needsChromium, async (t) => {
  const { open, server } = await stage(t);

  await t.test("the download, the curl line and the Python line ask for what is shown", async (t) => {
    const page = await open(t, "?grid=demo&at.zenith=31.5&method=quantile", CLIPBOARD);
    const reply = await fetch(`${server.url}/v1/grids/demo/irfs?zenith=31.5&method=quantile&format=fits`);
    const expected = Buffer.from(await reply.arrayBuffer());
    const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download FITS")]);
    t.equal(download.suggestedFilename(), "demo_irfs_zenith_31.5.fits");
    t.ok(expected.equals(readFileSync(await download.path())));

    const cwd = writeFolder(t);
    execFileSync("sh", ["-c", await copied(page, "Copy curl")], {
      cwd,
      stdio: "pipe",
      env: { PATH: process.env.PATH },
    });
    t.ok(expected.equals(readFileSync(join(cwd, "demo_irfs_zenith_31.5.fits"))));
    t.equal(
      await copied(page, "Copy Python"),
      `from irfserve import Client; irfs = Client("${server.url}").irfs("demo", zenith=31.5, method="quantile")`,
    );
  });

  await t.test("without a clipboard the line is shown; a refusal is not saved as a file", async (t) => {
    const page = await open(t, "?grid=demo&at.zenith=80");
    await press(page, "Download FITS");
    await page.getByText(/No file: zenith 80 is outside the grid/).waitFor();
    await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
    await press(page, "Copy link");
    t.match(await page.getByRole("dialog").getByRole("textbox").inputValue(), "at.zenith=80");
  });

  await t.test("a link gives the same page", async (t) => {
    const page = await open(t, "?grid=demo-2d", CLIPBOARD);
    await type(page, "azimuth", "250");
    await type(page, "offset", "1.4");
    await page.getByLabel("Method").selectOption("linear");
    await page.getByLabel("Extrapolation").selectOption("nearest");
    await page.getByRole("checkbox", { name: "auto" }).check();
    await page.getByLabel("Target").selectOption("Mrk 421");
    const link = await copied(page, "Copy link");
    await page.waitForURL(link);
    await settled(page);
    await page.mouse.move(0, 0);
    const again = await open(t, new URL(link).search);
    t.equal(await again.locator("main").innerText(), await page.locator("main").innerText());
    t.equal(await again.getByLabel("Target").inputValue(), "Mrk 421");
    t.match(await again.locator("figcaption").innerText(), "azimuth 250 lies at 110");
  });

  await t.test("what a link gets wrong is named, and the rest is used", async (t) => {
    const page = await open(t, "?grid=demo&at.zenith=30&method=cubic&at.nsb=2&night=2026-02-30");
    t.match(await page.locator(".notice.warning").innerText(), "ignored: method=cubic, at.nsb=2, night=2026-02-30");
    t.match(await statusOf(page), "zenith 30°, by auto");
  });

  await t.test("it works under a proxy's prefix", async (t) => {
    const page = await open(t);
    await page.route("**/*", async (route) => {
      const url = route.request().url();
      if (!url.includes("/proxied/")) return route.abort();
      return route.fulfill({ response: await route.fetch({ url: url.replace("/proxied/", "/") }) });
    });
    await page.goto(`${server.url}/proxied/`);
    await settled(page);
    t.ok((await pixelsOf(page, "Effective area", "auto")) > 100);
  });

  await t.test("the keyboard reaches the map and the plots", async (t) => {
    const page = await open(t, "?grid=demo-2d&at.zenith=30&at.azimuth=60&extrapolation=none");
    const tabTo = async (label) => {
      for (let step = 0; step < 40; step++) {
        await page.keyboard.press("Tab");
        if (await page.evaluate((start) => document.activeElement.ariaLabel?.startsWith(start), label)) return true;
      }
      return false;
    };
    const valueOf = async (name) => Number(await field(page, name).inputValue());
    t.ok(await tabTo("Map of"));
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Shift+ArrowDown");
    const [zenith, azimuth] = [await valueOf("zenith"), await valueOf("azimuth")];
    t.ok(zenith > 30 && zenith < 32 && azimuth < 50, `${zenith}, ${azimuth}`);
    t.ok(await tabTo("zenith slider"));
    await page.keyboard.press("End");
    t.equal(await valueOf("zenith"), 65);
    await settled(page);
    t.ok(await tabTo("Effective area."));
    await page.keyboard.press("ArrowLeft");
    t.match(await readingOf(page, "Effective area"), /^at 891 GeV/, "the bin below 1 TeV");
  });

  await t.test("dark and light follow the system, then the button", async (t) => {
    const page = await open(t, "", { colorScheme: "dark" });
    const brightness = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)[0]));
    t.ok((await brightness()) < 40);
    await press(page, "Switch between dark and light");
    t.ok((await brightness()) > 220);
    t.ok((await pixelsOf(page, "Effective area", "auto")) > 100, "the plots are repainted");
    await page.reload();
    await settled(page);
    t.ok((await brightness()) > 220, "the choice is kept");
  });

  await t.test("a narrow screen needs no sideways scrolling", async (t) => {
    const page = await open(t, "?grid=demo-2d&ra=83.6&dec=22&night=2026-01-15");
    await page.setViewportSize({ width: 320, height: 640 });
    await page.waitForFunction(() => [...document.querySelectorAll("canvas")].every((plot) => plot.clientWidth < 320));
    t.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    t.ok((await cardOf(page, "Effective area").locator("canvas").boundingBox()).width > 260);
  });

  await t.test("on a phone a plot is in sight while a slider moves, wherever the page was", async (t) => {
    const page = await open(t, "?grid=demo-2d", { viewport: { width: 360, height: 640 }, hasTouch: true });
    const slider = page.getByRole("slider", { name: "zenith" });
    for (const [index, scroll] of [0, 900, 1e5].entries()) {
      await page.evaluate((top) => scrollTo(0, top), scroll);
      const { x, y, width, height } = await slider.boundingBox();
      t.ok(y > 0 && y + height < 640, "the slider is on the screen");
      await page.touchscreen.tap(x + width * (0.2 + 0.3 * index), y + height / 2);
      await settled(page);
      const plots = await Promise.all((await page.locator("canvas").all()).map((plot) => plot.boundingBox()));
      t.ok(
        plots.some((plot) => plot.y > -1 && plot.y + plot.height < y),
        `a whole plot above it, from ${scroll}`,
      );
    }
  });
});
