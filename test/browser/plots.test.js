import t from "tap";
import { cosDeg } from "../support/numbers.js";
import { cardOf, field, figureOf, needsChromium, numbersIn, pixelsOf, press, readingOf, settled } from "./support.js";
import { showsNumbers, stage, statusOf, type } from "./support.js";

const centreOf = async (locator) => {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
};

t.test("the dashboard on the demo grids", needsChromium, async (t) => {
  const { open, api, server } = await stage(t);

  await t.test("it opens with plots drawn, from curves and slices of its own service", async (t) => {
    const page = await open(t);
    for (const name of ["Effective area", "PSF containment", "Background", "Energy bias", "Energy resolution"])
      t.ok((await pixelsOf(page, name, "auto")) > 100, name);
    t.ok((await pixelsOf(page, "Effective area", "template")) > 20, "templates behind the area");
    t.ok((await pixelsOf(page, "Energy dispersion", "heat-2")) > 100, "heat map");
    t.same(
      page.requests.filter((url) => !url.startsWith(`${server.url}/`)),
      [],
    );
    const tables = page.requests.filter((url) => url.includes("/irfs"));
    t.ok(tables.length > 0 && tables.every((url) => url.includes("offset=")), "no whole table");
  });

  await t.test("a typed point lights its templates with their weights", async (t) => {
    const page = await open(t, "?grid=demo&method=linear");
    await type(page, "zenith", "31,5°");
    const weight = (100 * (cosDeg(31.5) - cosDeg(35))) / (cosDeg(20) - cosDeg(35));
    showsNumbers(t, (await page.locator(".templates b").allInnerTexts()).join(" "), [weight, 100 - weight]);
    t.same(
      await page.locator(".lit text").allTextContents(),
      [weight, 100 - weight].map((share) => `${Math.round(share)}%`),
    );
    t.equal(await page.locator(".map .node").count(), 6);

    await type(page, "zenith", "thirty");
    t.equal(await field(page, "zenith").getAttribute("aria-invalid"), "true");
    t.match(await statusOf(page), "zenith 31.5°", "the point stays");
  });

  await t.test("the figures and the values under the cursor are the API's", async (t) => {
    const page = await open(t, "?grid=demo&at.zenith=50&offset=1.2");
    const one = await api("demo/performance?zenith=50&offset=1.2&energy=1");
    const figures = await page.locator(".readouts dd:not(.remark)").allInnerTexts();
    const expected = [one.energy_threshold_rate, one.aeff[0], one.psf_r68[0], 100 * one.energy_resolution[0]];
    showsNumbers(t, figures.slice(0, 4).join(" "), expected);

    const atRest = async (name) => numbersIn(await readingOf(page, name));
    t.same(
      (await atRest("Effective area")).slice(0, 2),
      [1, ...numbersIn(figures[1])],
      "at rest, a plot reads its figure",
    );
    t.same((await atRest("PSF containment")).slice(0, 3), [1, 68, ...numbersIn(figures[2])]);
    t.same(await atRest("Energy resolution"), [1, ...numbersIn(figures[3])]);
    t.equal((await atRest("Energy dispersion"))[0], 1);

    // The axis runs from 0.01 to 100 TeV in 40 bins.
    const bin = 30;
    const curves = await api("demo/performance?zenith=50&offset=1.2");
    const hover = async (name, shareOfHeight) => {
      const over = cardOf(page, name).locator(".u-over");
      const { width, height } = await over.boundingBox();
      await over.hover({ position: { x: (width * (bin + 0.5)) / 40, y: height * shareOfHeight } });
    };
    await hover("Background", 0.5);
    const energy = curves.energy[bin];
    showsNumbers(t, await readingOf(page, "Background"), [energy, curves.bkg_rate[bin]]);
    showsNumbers(t, await readingOf(page, "Energy bias"), [energy, 100 * curves.energy_bias[bin]], "a shared cursor");
    const radii = [energy, 68, curves.psf_r68[bin], 95, curves.psf_r95[bin]];
    showsNumbers(t, await readingOf(page, "PSF containment"), radii);
    const nodes = await Promise.all([45, 55].map((zenith) => api(`demo/performance?zenith=${zenith}&offset=1.2`)));
    const areas = [energy, curves.aeff[bin], ...nodes.map(({ aeff }) => aeff[bin])];
    showsNumbers(t, (await readingOf(page, "Effective area")).split("68% error")[0], areas);

    // 80 bins from 0.2 to 5, upwards.
    await hover("Energy dispersion", 1 - 43.5 / 80);
    const { axes, values } = await api("demo/irfs/edisp?zenith=50");
    const cell = (await readingOf(page, "Energy dispersion")).split("\n").slice(0, 3).join(" ");
    showsNumbers(t, cell, [energy, axes[1].centers[43], values[bin][43][2]]);
  });

  await t.test("a point-like grid shows its cut in place of the PSF", async (t) => {
    const page = await open(t);
    await page.getByLabel("Grid", { exact: true }).selectOption("demo-point-like");
    await settled(page);
    await type(page, "zenith", "40");
    const { values } = await api("demo-point-like/irfs/rad_max?zenith=40");
    showsNumbers(t, await readingOf(page, "Directional cut"), [1, values[20][1]]);
    showsNumbers(t, await figureOf(page, "Directional cut"), [values[20][1], 1], "its figure is the same bin's");
    t.equal(await cardOf(page, "PSF containment").count(), 0);
    await page.goBack();
    await cardOf(page, "PSF containment").waitFor();
  });

  await t.test("the plots follow a drag and end at its last point", async (t) => {
    const page = await open(t, "?grid=demo-2d");
    const { nodes, simplices } = await api("demo-2d");
    t.equal((await page.locator(".mesh").getAttribute("d")).split("Z").length - 1, simplices.length, "triangles");
    const node = (zenith, azimuth) =>
      page.locator(".node").nth(nodes.findIndex(({ point }) => point.zenith === zenith && point.azimuth === azimuth));
    const [from, to] = [await centreOf(node(20, 0)), await centreOf(node(35, 90))];
    await page.mouse.move(from[0] + 2, from[1] - 2);
    await page.mouse.down();
    await settled(page);
    t.match(
      await statusOf(page),
      /On a node: this is the template at zenith 20°, azimuth 0°/,
      "a click near a node takes the node",
    );
    await page.mouse.move((from[0] + to[0]) / 2, (from[1] + to[1]) / 2, { steps: 25 });
    await page.mouse.up();
    await settled(page);
    const point = await Promise.all(["zenith", "azimuth"].map((name) => field(page, name).inputValue()));
    t.ok(Math.abs(point[0] - 27.5) < 0.5 && Math.abs(point[1] - 45) < 1.5, `half way: ${point}`);
    t.match(await statusOf(page), `zenith ${point[0]}°, azimuth ${point[1]}°`);
  });

  await t.test("methods are overlaid, and their errors listed", async (t) => {
    const page = await open(t, "?grid=demo&at.zenith=61");
    await page.getByRole("checkbox", { name: "nearest" }).check();
    await page.getByRole("checkbox", { name: "quantile" }).check();
    await settled(page);
    t.ok((await pixelsOf(page, "Effective area", "nearest")) > 20);
    t.match(await readingOf(page, "Effective area"), "linear, for quantile", "it names the method really used");
    const [auto, linear, nearest] = await Promise.all(
      ["auto", "linear", "nearest"].map((method) => api(`demo/performance?zenith=61&energy=1&method=${method}`)),
    );
    const apart = ({ aeff }) => 100 * (aeff[0] / auto.aeff[0] - 1);
    showsNumbers(t, await readingOf(page, "Overlaid areas"), [1, apart(linear), apart(nearest)]);

    const { mean, max } = (await api("demo/validation")).components.aeff.methods.linear;
    const cell = await page.getByRole("row", { name: /^AEFF/ }).getByRole("cell").nth(1).innerText();
    t.same(
      numbersIn(cell),
      [mean, max].map((error) => Number((100 * error).toPrecision(2))),
    );
    const distances = page.getByRole("rowgroup").filter({ hasText: "Kolmogorov" });
    t.notMatch(await distances.innerText(), /%|AEFF/, "a distance is no percentage, and stands apart");
    const { edisp } = (await api("demo/validation")).components;
    const distance = await distances
      .getByRole("row", { name: /^EDISP/ })
      .getByRole("cell")
      .nth(1)
      .innerText();
    t.equal(numbersIn(distance)[0], Number(edisp.methods.linear.mean.toPrecision(2)));
  });

  await t.test("outside the grid no curve stays, until extrapolation is asked for", async (t) => {
    const page = await open(t, "?grid=demo&extrapolation=none");
    await type(page, "zenith", "68");
    t.match(await statusOf(page), /Outside the grid.*covers zenith 0 to 65/);
    t.equal(await page.locator(".plots canvas").count(), 0);
    await press(page, "Extrapolate");
    t.match(await statusOf(page), /^Extrapolated: zenith 68°.*by auto/);
    t.equal(await page.locator(".plots canvas").count(), 6);
    await page.getByLabel("Extrapolation").selectOption("simplex");
    await settled(page);
    t.match(await statusOf(page), /by simplex.*Its error is unknown/);
    t.equal(await page.locator(".templates .negative").count(), 1);

    await type(page, "offset", "9");
    await press(page, "Back inside");
    t.equal(await field(page, "offset").inputValue(), "3");
  });

  await t.test("a target's night", async (t) => {
    const page = await open(t, "?grid=demo-2d");
    await page.getByLabel("Evening of").fill("2026-01-15");
    await type(page, "RA (deg)", "05:34:31.9");
    await type(page, "Dec (deg)", "+22 00 52");
    t.equal(await field(page, "RA (deg)").inputValue(), "83.63292");
    // It culminates at latitude less declination, when the sidereal time is its RA: 23:07 UTC.
    const [hour, minute, zenith] = numbersIn(await readingOf(page, "Track"));
    t.ok(Math.abs(zenith - (28.762 - 22.03)) < 0.05, `zenith ${zenith}`);
    t.ok(hour === 23 && Math.abs(minute - 7) <= 5, `at ${hour}:${minute}`);
    t.ok((await pixelsOf(page, "Threshold", "auto")) > 100);
    t.match(await page.locator(".track").getAttribute("d"), /^M.*L/, "its way over the map");
    t.equal(await page.locator(".track-label").textContent(), "RA 83.633°, Dec 22.014°");
    t.match(await page.locator("figcaption").innerText(), "Dotted: the track of RA 83.633°");

    const track = cardOf(page, "Track").getByRole("application");
    for (let step = 0; step < 24; step++) await track.press("ArrowRight");
    const later = numbersIn(await readingOf(page, "Track"));
    t.same(later.slice(0, 2), [1, minute], "two hours on");
    await track.press("Enter");
    await settled(page);
    showsNumbers(t, String(later[2]), [Number(await field(page, "zenith").inputValue())], "Enter takes the point");

    await type(page, "Dec (deg)", "−80");
    t.match(await cardOf(page, "Night").innerText(), "not up during this night");
    t.equal(await page.locator(".track-label").textContent(), "");
  });
});
