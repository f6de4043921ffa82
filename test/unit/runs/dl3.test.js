import { gzipSync } from "node:zlib";
import t from "tap";
import { parseFits } from "../../../dist/fits/read.js";
import { writeFits } from "../../../dist/fits/write.js";
import { readFits, readIrfs } from "../../../dist/index.js";
import { isProblem, testApp } from "../../support/app.js";
import { near, range } from "../../support/numbers.js";
import {
  CLOCK_CARDS,
  CRAB,
  eventTables,
  hduNamed,
  hours,
  irfTables,
  post,
  query,
  table,
  untar,
} from "../../support/runs.js";

const { app, get } = await testApp(t);
const send = (file, grid = "demo", more = "") => post(app, `/v1/grids/${grid}/dl3${more}`, file, "application/fits");
const headerOf = async (...args) => hduNamed((await send(...args)).rawPayload, "EFFECTIVE AREA").header;
const warningsOf = ({ cards }) => cards.filter(([key]) => key.startsWith("WARN")).join("\n");
const GTIS = [
  [hours(21), hours(21.25)],
  [hours(20), hours(20.1)],
  [hours(21.2), hours(21.5)],
];

t.test("the IRFs are replaced and all else stays", async (t) => {
  const [events, gti] = eventTables(GTIS);
  const file = writeFits(
    [events, ...irfTables(0), gti, table("NOTES", { TEXT: ["kept"] })],
    [["OBSERVER", "night shift"]],
  );
  const reply = await send(file, "demo-point-like");
  const hdus = parseFits(reply.rawPayload);
  t.same(
    hdus.map(({ name }) => name),
    ["", "EVENTS", "GTI", "NOTES", "EFFECTIVE AREA", "ENERGY DISPERSION", "RAD_MAX"],
  );
  for (const { name, bytes } of hdus.slice(0, 4)) t.ok(Buffer.from(bytes).equals(hduNamed(file, name).bytes), name);
  const gtis = "2025-01-01T20:00Z/2025-01-01T20:06Z,2025-01-01T21:00Z/2025-01-01T21:30Z";
  const direct = await get(`/v1/grids/demo-point-like/irfs?${query({ ...CRAB, gti: gtis, format: "fits" })}`);
  t.same(readIrfs(hdus).irfs, readIrfs(parseFits(direct.rawPayload)).irfs, "the average over the merged GTIs");
  t.same([hdus[4].header.get("ONTIME"), hdus[4].header.get("OBS_ID")], [2160, 7]);
  t.match(warningsOf(hdus[4].header), /BACKGROUND\) was removed/);

  t.ok((await send(gzipSync(file), "demo-point-like")).rawPayload.equals(reply.rawPayload), "gzipped");
  t.ok(
    (await send(file.subarray(0, -2876), "demo-point-like")).rawPayload.equals(reply.rawPayload),
    "without its last padding",
  );
  const again = parseFits((await send(reply.rawPayload, "demo-point-like")).rawPayload);
  t.same(readIrfs(again).irfs, readIrfs(hdus).irfs, "its own answer");
});

t.test("a POINTING table gives the track", async (t) => {
  const steps = range(31);
  const TIME = steps.map((k) => hours(21) + 60 * k);
  const withPointing = (columns) =>
    writeFits([...eventTables([[hours(21), hours(21.5)]]), table("POINTING", columns, CLOCK_CARDS)]);
  const local = { TIME, ALT_PNT: steps.map((k) => 60 + k / 3), AZ_PNT: steps.map((k) => (350 + k) % 360) };
  const header = await headerOf(withPointing(local), "demo-2d");
  near(t, [header.get("ZEN_PNT"), header.get("AZ_PNT")], [25, 5], 1e-3, "through north");

  const sparse = { TIME: [TIME[0], TIME[30]], RA_PNT: [60, 60], DEC_PNT: [10, 10] };
  const { point } = (
    await get("/v1/grids/demo/irfs/aeff?ra=60&dec=10&start=2025-01-01T21:00Z&stop=2025-01-01T21:30Z")
  ).json();
  near(t, (await headerOf(withPointing(sparse))).get("ZEN_PNT"), point.zenith, 1e-7, "from its sky positions");
  t.match(warningsOf(await headerOf(withPointing({ ...local, TIME: steps }))), /POINTING table does not cover/);
});

t.test("what the headers say", async (t) => {
  const fileWith = (cards) => writeFits(eventTables(GTIS, cards));
  t.equal(
    (
      await headerOf(
        fileWith([
          ["OBS_MODE", "DRIFT"],
          ["ALT_PNT", 70],
        ]),
      )
    ).get("ZEN_PNT"),
    20,
  );
  t.equal((await headerOf(fileWith([]), "demo", "?zenith=33")).get("ZEN_PNT"), 33);
  const elsewhere = await headerOf(
    fileWith([
      ["GEOLAT", 90],
      ["GEOLON", 0],
      ["TELESCOP", "POLAR"],
    ]),
    "demo",
    "?extrapolation=nearest",
  );
  near(t, elsewhere.get("ZEN_PNT"), 90 - CRAB.dec, 1e-3, "at the pole the altitude is the declination");
  t.match(warningsOf(elsewhere), /TELESCOP is POLAR in the file[^]*not the grid's site/);
  isProblem(t, await send(fileWith([["ALT_PNT", 80]])), 400, /stated zenith is 10.0/);
  isProblem(
    t,
    await send(
      fileWith([
        ["EQUINOX", 1950],
        ["RADESYS", "ICRS"],
      ]),
    ),
    422,
    /EQUINOX/,
  );
});

t.test("files that are no run", async (t) => {
  isProblem(t, await send("hello"), 422, /not a FITS file/);
  isProblem(t, await send(writeFits(irfTables(0))), 422, /no EVENTS table/);
  isProblem(t, await send(writeFits([...eventTables(GTIS), ...eventTables(GTIS)])), 422, /2 EVENTS tables/);
  isProblem(t, await send(writeFits(eventTables(GTIS)).subarray(0, 4000)), 422, /truncated/);
  isProblem(t, await send(writeFits(eventTables([[hours(21), NaN]]))), 422, /GTI\): row 1 has no START or no STOP/);
  isProblem(t, await send(writeFits(eventTables([[hours(12), hours(13)]]))), 422, /below the horizon/);
  isProblem(t, await send(writeFits([table("EVENTS", { TIME: [1] })])), 400, /zenith is missing/);
});

t.test("the scales reach a run's file and a list's archive", async (t) => {
  const list = JSON.stringify([{ obs_id: 7, ...CRAB, tstart: "2025-01-01T21:00Z", tstop: "2025-01-01T21:15Z" }]);
  const files = {
    dl3: async (scales) => (await send(writeFits(eventTables([GTIS[0]])), "demo", `?${scales}`)).rawPayload,
    async runs(scales) {
      const archive = await untar((await post(app, `/v1/grids/demo/runs?format=datastore&${scales}`, list)).rawPayload);
      return Object.entries(archive).find(([name]) => !name.includes("index") && name.includes(".fits"))[1];
    },
  };
  for (const [route, fileOf] of Object.entries(files)) {
    const nominal = readIrfs(await readFits(await fileOf(""))).irfs.aeff;
    const hdus = await readFits(await fileOf("area_scale=0.8&energy_scale=1.25"));
    const { aeff } = readIrfs(hdus).irfs;
    near(
      t,
      aeff.data[0],
      nominal.data[0].map((area) => 0.8 * area),
      1e-6,
      route,
      1,
    );
    near(
      t,
      aeff.axes[0].lo,
      nominal.axes[0].lo.map((energy) => energy / 1.25),
      1e-6,
      route,
    );
    const { header } = hdus.find(({ name }) => name === "EFFECTIVE AREA");
    t.same([header.get("ASCALE"), header.get("ESCALE")], [0.8, 1.25]);
  }
});
