// Chromium, pointed at a service on loopback.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { demoIrfs } from "../../dist/index.js";
import { gridFiles } from "../support/grids.js";
import { startServer } from "../support/process.js";

const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

const executablePath = process.env.IRFSERVE_TEST_CHROMIUM ?? onPath("chromium") ?? onPath("chromium-browser");
if (!executablePath && process.env.IRFSERVE_TEST_ALL) throw new Error("the browser tests need chromium on PATH");

/** It only ends a step that hangs, so it is far above what a busy machine needs. */
const HANG_MILLISECONDS = 120_000;

export const needsChromium = executablePath ? {} : { skip: "needs chromium on PATH, or IRFSERVE_TEST_CHROMIUM" };

/** Playwright switches off background networking by itself. */
export const launch = () => chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

/** Until no part of the page waits for an answer. */
export const settled = (page) => page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });

/** A new page at `url`, settled. It collects the `requests` it makes, and as `faults` exceptions and CSP violations. */
export async function visit(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 1000 }, ...options });
  context.setDefaultTimeout(HANG_MILLISECONDS);
  const page = Object.assign(await context.newPage(), { requests: [], faults: [] });
  page.on("request", (request) => page.requests.push(request.url()));
  page.on("pageerror", (error) => page.faults.push(error.stack));
  page.on("console", (message) => /Content Security|Trusted/.test(message.text()) && page.faults.push(message.text()));
  await page.goto(url);
  await settled(page);
  return page;
}

/** A grid's files with the demo model at every combination of these values. */
export function latticeFiles(values, manifest, pointLike = true) {
  const points = Object.entries(values).reduce(
    (partial, [name, list]) => partial.flatMap((point) => list.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
  return gridFiles(
    points.map((point) => [point, demoIrfs(point, pointLike)]),
    manifest,
  );
}

/** A browser and `irfserve serve` with these arguments, both ended with the test. */
export async function stage(t, args = []) {
  const server = await startServer(["--log-level", "error", ...args]);
  t.teardown(() => server.stop());
  const browser = await launch();
  t.teardown(() => browser.close());
  return {
    server,
    /** A page that is closed with the subtest, which fails if the page had a fault. */
    async open(subtest, search = "", options) {
      const page = await visit(browser, `${server.url}/${search}`, options);
      subtest.teardown(async () => {
        await page.context().close();
        if (page.faults.length) throw new Error(page.faults.join("\n"));
      });
      return page;
    },
    api: async (path) => (await fetch(`${server.url}/v1/grids/${path}`)).json(),
  };
}

export const cardOf = (page, name) => page.getByRole("region", { name, exact: true });
export const field = (page, name) => page.getByRole("textbox", { name, exact: true });
export const statusOf = (page) => page.locator(".status").innerText();
/** A headline figure, with its remark. */
export const figureOf = async (page, name) =>
  (await page.locator(".readouts > div", { hasText: name }).locator("dd").allInnerTexts()).join(" ");
export const readingOf = (page, name) => cardOf(page, name).locator(".reading").innerText();

export async function type(page, name, text) {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
  await settled(page);
}

/** Through the clipboard, as users bring a list. Playwright's `fill` takes many seconds for a thousand lines. */
export async function paste(locator, text) {
  await locator.page().context().grantPermissions(["clipboard-write"]);
  await locator.selectText();
  await locator.evaluate((_, copied) => navigator.clipboard.writeText(copied), text);
  await locator.press("ControlOrMeta+v");
}

export async function press(page, name) {
  await page.getByRole("button", { name, exact: true }).first().click();
  await settled(page);
}

export async function unfold(page, name) {
  await cardOf(page, name).locator("summary").first().press("Enter");
  await settled(page);
}

/** Keeps requests for `pattern` unanswered. Gives a function whose promise is kept when the page abandons one. */
export async function stall(page, pattern) {
  await page.route(pattern, () => {});
  return () => page.waitForEvent("requestfailed", (request) => pattern.test(request.url()));
}

/** The numbers in a text such as "at 1.12 TeV auto 2.51×10⁵ m²", with GeV as TeV. */
export function numbersIn(text) {
  const plain = text
    .replace(/ (m²|s⁻¹ MeV⁻¹ sr⁻¹|sr⁻¹|erg cm⁻² s⁻¹)/g, "")
    .replaceAll("×10", "e")
    .replaceAll(" GeV", "e-3")
    .normalize("NFKC")
    .replaceAll("−", "-");
  return (plain.match(/-?\d+(\.\d+)?(e-?\d+)?/g) ?? []).map(Number);
}

/** The page shows three digits. */
export function showsNumbers(t, text, expected, message) {
  t.same(
    numbersIn(text),
    expected.map((value) => Number(value.toPrecision(3))),
    message,
  );
}

/** How many pixels of a card's plot have the colour of this CSS variable. */
export const pixelsOf = (page, name, variable) =>
  cardOf(page, name)
    .locator("canvas")
    .evaluate((canvas, property) => {
      const hex = getComputedStyle(canvas).getPropertyValue(property);
      const colour = hex.match(/\w\w/g).map((pair) => parseInt(pair, 16));
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      let count = 0;
      for (let at = 0; at < data.length; at += 4)
        if (data[at + 3] > 128 && colour.every((value, k) => Math.abs(data[at + k] - value) < 12)) count++;
      return count;
    }, `--${variable}`);
