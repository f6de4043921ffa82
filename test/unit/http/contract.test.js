// What programs rely on: tags, named parameters, each grid's document, links, and help.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { demoIrfs } from "../../../dist/index.js";
import { isProblem, testApp } from "../../support/app.js";
import { gridFiles, writeFolder } from "../../support/grids.js";
import { runCli } from "../../support/process.js";
import { LA_PALMA, post } from "../../support/runs.js";

const hazy = [20, 40].flatMap((zenith) => [0, 1].map((haze) => [{ zenith, haze }, demoIrfs({ zenith })]));
const { get } = await testApp(t, { g: gridFiles(hazy, { site: LA_PALMA }) });

t.test("a tag follows the encoding, and If-Match takes it or the revision", async (t) => {
  for (const url of ["/v1/grids/g", "/v1/grids/g/irfs/aeff?zenith=30&haze=0"]) {
    const [plain, packed] = [await get(url), await get(url, { "accept-encoding": "gzip" })];
    t.not(plain.headers.etag, packed.headers.etag);
    for (const tag of [plain.headers.etag, `"${plain.json().revision}"`, "*"])
      t.equal((await get(url, { "if-match": tag })).statusCode, 200, tag);
    isProblem(t, await get(url, { "if-match": '"0123456789abcdef"' }), 412, plain.json().revision);
  }
});

t.test("a 400 names its parameter", async (t) => {
  for (const [query, parameter] of [
    ["zenith=30&haze=0&flux_crab=1&livetime=soon", "livetime"],
    ["zenith=high&haze=0&flux_crab=1&livetime=1", "zenith"],
    ["zenith=30&haze=0&flux_crab=1&livetime=1&colour=red", "colour"],
    ["zenith=30&haze=0&flux_crab=1&livetime=1&on_radius=-1", "on_radius"],
    ["zenith=30&haze=0&flux_crab=1", "livetime"],
  ])
    t.match((await get(`/v1/grids/g/counts?${query}`)).json(), { status: 400, parameter }, query);
});

t.test("a grid's document declares its axes, and no others", async (t) => {
  const { paths } = (await get("/v1/grids/g/openapi.json")).json();
  const axes = (operation) =>
    operation.parameters.map(({ name }) => name).filter((name) => /^(zenith|haze|muoneff|axes|grid)$/.test(name));
  t.same(axes(paths["/v1/grids/g/irfs"].get), ["zenith", "haze"]);
  t.same([paths["/v1/grids/g/track"].get, paths["/v1/grids/g/plan"].post].map(axes), [["haze"], ["haze"]]);
});

t.test("a ranked plan counts against the budget", async (t) => {
  const { app, service } = await testApp(t, undefined, { inFlightBytes: 200_000 });
  const targets = JSON.stringify(
    Array.from({ length: 100 }, (_, at) => ({ name: `T${at}`, ra: 80 + at / 10, dec: 22 })),
  );
  const release = service.inFlight.take(1, 0);
  let batches = 0;
  const compute = service.engine.compute.bind(service.engine);
  service.engine.compute = (work, signal) => (
    (batches += Number(/targets/.test(work.job.name))),
    compute(work, signal)
  );
  isProblem(
    t,
    await post(app, "/v1/grids/demo/plan?start=2025-01-01T12:00Z&stop=2025-01-21T12:00Z", targets),
    503,
    /in-flight/,
  );
  t.ok(batches <= 2, "after the list and the first of five batches");
  release();
});

t.test("a link that is not followed is named", async (t) => {
  const { "t0.fits": first, "t2.fits": second } = gridFiles(hazy);
  const [folder, elsewhere] = [writeFolder(t, { "zen_20.fits": first }), writeFolder(t, { "a.fits": second })];
  symlinkSync(join(elsewhere, "a.fits"), join(folder, "zen_40.fits"));
  t.match(runCli(["get", folder, "aeff", "zenith=20"]).stderr, /left out zen_40.fits: a link/);
});

t.test("each command's help lists its request's parameters", async (t) => {
  for (const [line, parameter] of [
    ["get", "psf_class"],
    ...["counts", "sensitivity", "detection", "arf"].map((what) => [`get g ${what}`, "on_radius"]),
    ...["aeff", "performance", "sweep", "rmf", "evaluate/psf"].map((what) => [`get g ${what}`, "method"]),
    ["plan", "rank_by"],
    ["runs g list.csv", "date_order"],
    ["dl3", "intervals"],
    ["groups", "bins"],
    ["select", "radius"],
    ["next", "count"],
    ...["track", "intervals"].map((command) => [command, "step"]),
  ])
    t.match(runCli([...line.split(" "), "--help"]).stdout, new RegExp(`^  ${parameter} `, "m"), line);
  t.match(runCli(["get", "g", "aeff", "--on-radius", "0.2"]).stderr, /write on_radius=0.2/);
});
