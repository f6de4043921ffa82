// Whatever qualifies a value in a list is honoured or refused, and what is stated twice is compared.
import t from "tap";
import { writeFits } from "../../../dist/fits/write.js";
import { formatTime, parseTime, readObservationList, readObservations } from "../../../dist/index.js";
import { near } from "../../support/numbers.js";
import { table } from "../../support/runs.js";

const read = async (list, axes) => readObservations(await readObservationList(Buffer.from(list), axes), { axes })[0];
/** A CSV list of one run. */
const run = (cells, above = "") => read(`${above}${Object.keys(cells).join(";")}\n${Object.values(cells).join(";")}\n`);
const timesOf = ({ gtis, fault, timeFault }) => gtis?.flat().map(formatTime).join("/") ?? fault?.message ?? timeFault;
const WINTER = "2026-01-15T20:30:00Z/2026-01-15T20:50:00Z";

t.test("zones in cells", async (t) => {
  const spellings = ["21:30 CET", "21:30 (cet)", "21:30 Europe/Madrid", "21:30+01:00[Europe/Madrid]", "9:30 PM CET"];
  for (const text of [...spellings, "13:30 MST", "17:30 America/Argentina/Buenos_Aires", "21:30 +0100 CET"])
    t.equal(formatTime(parseTime(`2026-01-15 ${text}`)), "2026-01-15T20:30:00Z", text);
  t.equal(formatTime(parseTime("2026-07-15 21:30 Atlantic/Canary")), "2026-07-15T20:30:00Z", "summer time");
  t.equal(formatTime(parseTime("2026-10-25T02:30+02:00[Europe/Madrid]")), "2026-10-25T00:30:00Z");
  const refusals = {
    "2026-03-29 02:30 Europe/Madrid": /skip that hour/,
    "2026-10-25 02:30 Europe/Madrid": /occurs twice/,
    "2026-01-15 21:30 CST": /"CST" is ambiguous/,
    "2026-01-15 21:30 Europe/Atlantis": /is unknown/,
    "2026-01-15 21:30+02:00 CET": /two time zones/,
  };
  for (const [text, cause] of Object.entries(refusals)) t.throws(() => parseTime(text), cause, text);
});

t.test("one run's times under any heading", async (t) => {
  const [local, end, utc] = ["2026-01-15 21:30", "2026-01-15 21:50", "2026-01-15 20:30"];
  const forms = [
    [{ "Start (CET)": local, "End (CET)": end }],
    [{ "Start time [UTC+1]": local, End: end }],
    [{ start_cet: local, duration_min: 20 }],
    [{ start: `${local} CET`, stop: end }],
    [{ "Start (Europe/Madrid)": local, Duration: "00:20:00" }],
    [{ "Start (local time)": local, "Duration (hh:mm)": "0:20", "Time zone": "Europe/Madrid" }],
    [{ start: local, stop: end, "UTC offset": 1 }],
    [{ start: local, stop: end, Zone: "CET" }],
    [{ start: local, stop: end, Zone: "+01:00" }],
    [{ start: utc, ontime: 1200, Zone: 3 }],
    [{ start: utc, ontime: 1200, Zone: "north" }],
    [{ start: local, stop: end }, "# TIMEZONE = Europe/Madrid\n"],
    [{ start: local, stop: end }, "All times in CET\n"],
    [{ start_utc: utc, ontime: 1200 }, "# TIMEZONE = Europe/Madrid\n"],
    [{ "Date (CET)": "2026-01-15", Begin: "21:30", End: "21:50" }],
    [{ "Start date": "2026-01-15", "Start time (UT)": "20:30", Exposure: "20min" }],
    [{ "Start (local)": local, startUTC: utc, duration: "PT20M" }],
    [{ "Start (CET)": local, "Start (UTC)": utc, duration: 1200 }],
    [{ "Start (TT)": "2026-01-15 20:31:09.184", End: "2026-01-15 20:51:09.184" }],
    [{ start_unix: Date.UTC(2026, 0, 15, 20, 30) / 1000, "ontime [h]": 1 / 3 }],
    [{ "MJD-OBS": 61055 + 20.5 / 24, EXPTIME: 1200 }],
    [{ MJD: 61055, "DATE-OBS": "2026-01-15", "TIME-OBS": "20:30:00", ONTIME: 1200 }],
    [{ "GTI (CET)": `${local}/${end}` }],
    [{ TSTART: 73_800, TSTOP: 75_000 }, "# MJDREFI = 61055\n"],
    [{ TSTART: 0, TSTOP: 1200 }, "# MJDREFI = 61055\n# TIMEZERO = 73800\n"],
  ];
  for (const [cells, above] of forms) {
    const found = await run({ run: 1, ...cells }, above);
    t.same([timesOf(found), found.warnings], [WINTER, undefined], `${above ?? ""}${Object.keys(cells)}`);
  }
  t.equal(
    timesOf(await run({ date: "2026-03-28", start: "23:50", end: "03:10", tz: "Europe/Madrid" })),
    "2026-03-28T22:50:00Z/2026-03-29T01:10:00Z",
    "through the night in which the clocks change",
  );
  t.match(timesOf(await run({ "start (mm/dd/yyyy hh:mm)": "01/02/2026 20:30", ontime: 1 })), /^2026-01-02/);
});

t.test("headings of several words are not split at their blanks", async (t) => {
  const list = "Start time,End time（UTC）\n2026-01-15 20:30,2026-01-15 20:50\n";
  for (const delimiter of [",", ";", "\t"]) t.equal(timesOf(await read(list.replaceAll(",", delimiter))), WINTER);
});

t.test("times that are in doubt", async (t) => {
  const start = "2026-01-15 20:30";
  const refused = [
    [{ "Start (local)": start }, /"LOCAL" is ambiguous/],
    [{ start_ist: start }, /"IST" is ambiguous/],
    [{ "Start (Chile)": start }, /"Chile" is unknown/],
    [{ "Start (CET)": `${start}Z` }, /two time zones/],
    [{ "Start (TT)": `${start}Z` }, /its column is in TT/],
    [{ "MJD (CET)": 61055.9 }, /has no time zone/],
    [{ start, mjd_start: 61055.8958333 }, /start is 2026-01-15T20:30:00Z, but mjd_start is 2026-01-15T21:29/],
    [{ start, "DATE-OBS": "2026-01-15", "TIME-OBS": "21:30:00" }, /but TIME-OBS is/],
    [{ start, TIMEREF: "SOLARSYSTEM" }, /those at the telescope/],
    [{ start, ontime: "01:30" }, /hours or minutes/],
    [{ Night: "2026-01-15", start: "20:30" }, /has no date.*passed over: Night/],
  ];
  for (const [cells, cause] of refused) t.match(timesOf(await run({ ontime: 1200, ...cells })), cause);
  const warned = [
    [{ duration: "01:00:00" }, /duration is 3600 s, but/],
    [{ ontime: 300 }, /ontime is 300 s, but/],
    [{ mjd: 61056.9 }, /mjd is 2026-01-16/],
    [{ date: "2026-02-15" }, /date is 2026-02-15/],
    [{ gti: "2026-01-15T20:30/2026-01-15T21:30" }, /reach beyond/],
  ];
  for (const [cells, cause] of warned)
    t.match((await run({ start, stop: "2026-01-15 20:50", ...cells })).warnings, [cause]);
  t.match((await run({ start_cet: "2026-07-15 23:00", ontime: 60 })).warnings, [/winter time.*Europe\/Madrid/]);
  t.match(await run({ zenith: 20, begin: "dusk" }), { stated: { zenith: 20 }, warnings: [/times were not used/] });
});

t.test("positions", async (t) => {
  // The Crab pulsar, and the centre of the Galaxy, as the catalogues have them in each frame.
  const [crab, old] = [
    [83.63322, 22.01446],
    ["05:31:31.406", "+21:58:54.39"],
  ];
  const forms = [
    [{ RAJ2000: crab[0], DEJ2000: crab[1] }],
    [{ "RA [h]": crab[0] / 15, "Dec (J2000)": crab[1] }],
    [{ "Right ascension (J2000) [deg]": crab[0], Declination: "22°00′52″" }],
    [{ ra_hms: "05 34 31.97", dec_dms: "+22 00 52.1", ra_deg: 83.633, dec_deg: 22.014 }],
    [{ RA_OBJ: 83, DEC_OBJ: 22, pointing_ra: crab[0], pointing_dec: crab[1], RA: 83, DEC: 22 }],
    [{ RA_PNT: crab[0], DEC: crab[1] }],
    [{ "RA (B1950)": old[0], Dec: old[1] }],
    [{ RA1950: old[0], DE1950: old[1], RA2000: crab[0], DE2000: crab[1] }],
    [{ ra: old[0], dec: old[1], equinox: "B1950" }],
    [{ ra: old[0], dec: old[1] }, "# RADECSYS = FK4\n"],
    [{ GLON: 0, GLAT: 0 }, "", [266.405, -28.93617]],
    [{ run: 1, l: 0, b: 0 }, "", [266.405, -28.93617]],
    [{ run: 1, lon: 0, lat: 0, frame: "galactic" }, "", [266.405, -28.93617]],
  ];
  for (const [cells, above, expected = crab] of forms) {
    const { target, fault, warnings } = await run(cells, above);
    t.same([fault, warnings], [undefined, undefined], String(Object.keys(cells)));
    near(t, [target.ra, target.dec], expected, 5e-4);
  }
  const refused = [
    [{ ra: 83.6, dec: 22, ra_deg: 85, dec_deg: 22 }, /lie 1.30 deg from ra, dec/],
    [{ ra: 83.6, dec: 22, glon: 0, glat: 0 }, /glon, glat lie/],
    [{ RAJ2000: 83.6, DEJ2000: 22, RADESYS: "FK4" }, /frame is in doubt/],
    [{ ra: 83.6, dec: 22, RADESYS: "ICRS", EQUINOX: 1950 }, /frame is in doubt/],
    [{ ra: 83.6, dec: 22, RADESYS: "GAPPT" }, /must be ICRS/],
    [{ "RA (apparent)": 83.6, dec: 22 }, /apparent/],
    [{ "ra_deg [h]": 5, dec: 22 }, /two units/],
    [{ ra_hours: 5, ra_minutes: 34, dec: 22 }, /split into hours and minutes/],
    [{ ra_hms: 53432, dec: 22 }, /not written as hms/],
  ];
  for (const [cells, cause] of refused) t.match((await run(cells)).fault?.message, cause);
  const source = await run({ RA_OBJ: 83.6, DEC_OBJ: 22, seeing: 1 });
  t.same([source.target, source.unread], [undefined, ["RA_OBJ", "DEC_OBJ", "seeing"]]);
});

t.test("stated conditions", async (t) => {
  for (const name of ["Zd", "Zenith angle", "PNT_ZD", "zenith_deg", "Mean zenith (°)", "Zenith distance [deg]", "ZA"])
    t.same((await run({ [name]: 30, PNT_AZ: 90 })).stated, { zenith: 30, azimuth: 90 }, name);
  for (const name of ["Elevation", "El", "alt_deg", "Altitude", "tel_alt"])
    t.same((await run({ "Run no.": 1, [name]: 60 })).stated, { zenith: 30 }, name);
  t.same((await run({ zenith: 30, zd_min: 25, Altitude: 2200, "Elevation [km]": 2.2 })).stated, { zenith: 30 });
  t.match((await run({ zenith: 30, Zd: 35 })).fault.message, /zenith 30 and Zd 35 differ/);
  t.same((await run({ zd: 30, "Muon efficiency [%]": 90, NSB: 2 })).stated, { zenith: 30, muoneff: 0.9, nsb: 2 });
  for (const nsb of ["dark", -9999]) t.same((await run({ zd: 30, nsb })).stated, { zenith: 30 });
});

t.test("DEADC gives the live time", async (t) => {
  t.equal((await run({ start: "2026-01-15 20:30", stop: "2026-01-15 20:50", deadc: 0.9 })).livetime, 1080);
  t.has(await run({ zenith: 30, ontime: 1000, deadc: 0.9 }), { livetime: 900, ontime: 1000, warnings: undefined });
  t.match(await run({ zenith: 30, ontime: 1000, deadc: 93 }), { livetime: undefined, warnings: [/at most 1/] });
  t.match(await run({ zenith: 30, ontime: 1000, livetime: 900, deadc: 0.5 }), { warnings: [/500 s, but LIVETIME/] });
  t.match(await run({ zenith: 30, ontime: 1000, livetime: 1900 }), { warnings: [/the run lasted 1000 s/] });
});

t.test("a time with any length is a start", async (t) => {
  for (const length of ["duration", "livetime"])
    t.equal(timesOf(await run({ time: "2026-01-15 20:30", [length]: 1200 })), WINTER, length);
});

t.test("a condition among the list's keywords holds for rows that state none", async (t) => {
  t.equal((await run({ zenith: 30 }, "# MUONEFF = 0.7\n")).stated.muoneff, 0.7);
  t.equal((await run({ zenith: 30, muoneff: 0.8 }, "# MUONEFF = 0.7\n")).stated.muoneff, 0.8);
});

t.test("the site", async (t) => {
  const siteOf = async (cards) => read(writeFits([table("RUNS", { ZD: [20] }, Object.entries(cards))]));
  // On the equator, WGS 84 has a radius of 6378137 m.
  const geocentric = { "OBSGEO-X": 0, "OBSGEO-Y": 6_380_137, "OBSGEO-Z": 0 };
  const site = { latitude: 0, longitude: 90, height: 2000 };
  t.same((await siteOf(geocentric)).site, site);
  t.same((await siteOf({ "OBSGEO-B": 0, "OBSGEO-L": 90, "OBSGEO-H": 2000 })).site, site);
  t.same((await siteOf({ GEOLAT: "28:45:00", GEOLON: "17.9 W" })).site, { latitude: 28.75, longitude: -17.9 });
  t.match((await siteOf({ ...geocentric, GEOLAT: 28, GEOLON: -17 })).fault.message, /another site/);
  t.match((await siteOf({ GEOLAT: 128, GEOLON: -17 })).warnings, [/no place on the Earth/]);
});
