import t from "tap";
import { parseFits } from "../../../dist/fits/read.js";
import { writeFits } from "../../../dist/fits/write.js";
import { parseTime } from "../../../dist/index.js";
import { dl3Observation, dl3Track } from "../../../dist/runs/event-header.js";
import { toHorizontal } from "../../../dist/sky/horizon.js";
import { near } from "../../support/numbers.js";
import { CRAB, LA_PALMA, table } from "../../support/runs.js";

/** 2025-01-01T21:00 UTC, in seconds since the start of 2024. */
const START = 366 * 86_400 + 21 * 3600;
const CLOCK = { MJDREFI: 60310, TIMESYS: "UTC" };
const RUN = [parseTime("2025-01-01T21:00Z"), parseTime("2025-01-01T21:20Z")];

function file({ events = {}, gti = {}, start = START, seconds = 1200, pointing }) {
  const cards = (own) => Object.entries({ ...CLOCK, ...own }).filter(([, value]) => value !== undefined);
  const header = { RA_PNT: CRAB.ra, DEC_PNT: CRAB.dec, TSTART: START, TSTOP: START + seconds, ...events };
  return parseFits(
    writeFits([
      table("EVENTS", { TIME: [START] }, cards(header)),
      table("GTI", { START: [start], STOP: [start + seconds] }, cards(gti)),
      ...(pointing ? [table("POINTING", pointing, cards({}))] : []),
    ]),
  );
}
const runOf = (parts) => dl3Observation(file(parts), []);

t.test("TIMEZERO", async (t) => {
  const zero = { TIMEZERO: START };
  for (const events of [{}, zero])
    t.match(runOf({ events, gti: zero }), { gtis: [RUN], warnings: [/TIMEZERO was not added/] }, "absolute GTIs");
  const relative = { TSTART: 0, TSTOP: 1200 };
  const honoured = [
    { gti: zero, start: 0 },
    { gti: { ...zero, MJDREFI: undefined }, start: 0 },
    { gti: zero, start: 0, events: relative },
    { gti: zero, start: 0, events: { ...zero, ...relative } },
    { gti: { TIMEZERO: 3 }, start: START - 3 },
    { gti: { TIMESYS: undefined }, events: { TIMESYS: undefined } },
  ];
  for (const parts of honoured) {
    const { gtis, warnings } = runOf(parts);
    t.same([gtis, warnings], [[RUN], undefined], JSON.stringify(parts));
  }
});

t.test("what the file states twice", async (t) => {
  const inTt = { "DATE-OBS": "2025-01-01", "TIME-OBS": "21:01:09", ONTIME: 1190 };
  t.equal(runOf({ events: inTt }).warnings, undefined, "TT for UTC is no alarm");
  t.match(runOf({ events: { "DATE-OBS": "2025-01-01T22:00:00" } }).warnings, [/DATE-OBS gives 2025-01-01T22:00/]);
  t.match(runOf({ events: { "MJD-END": 60677.5 } }).warnings, [/MJD-END gives/]);
  t.match(runOf({ events: { ONTIME: 600 } }).warnings, [/ONTIME is 600/]);
  t.match(runOf({ start: START + 600 }).warnings, [/the GTIs span .* but TSTART/]);
  t.match(runOf({ start: START + 7200 }).timeFault, /the GTIs span/);
  t.throws(() => runOf({ events: { MJDREF: 50000 }, gti: { MJDREF: 50000 } }), /different epochs/);
});

t.test("frames", async (t) => {
  // The Crab pulsar's catalogued positions in B1950 and J2000.
  const { target } = runOf({ events: { RA_PNT: 82.88086, DEC_PNT: 21.98178, EQUINOX: 1950 } });
  near(t, [target.ra, target.dec], [83.63322, 22.01446], 5e-4);
  t.throws(() => runOf({ events: { RADESYS: "ICRS", EQUINOX: 1950 } }), /frame is in doubt/);
});

t.test("a POINTING table with too few rows is no track", async (t) => {
  const truth = (after) => toHorizontal(CRAB, LA_PALMA, RUN[0] + after);
  const rows = (...times) => ({
    TIME: times.map((after) => START + after),
    ALT_PNT: times.map((after) => 90 - truth(after).zenith),
    AZ_PNT: times.map((after) => truth(after).azimuth),
  });
  const trackOf = (parts) => dl3Track(file(parts), runOf(parts), LA_PALMA);
  const untargeted = { RA_PNT: undefined, DEC_PNT: undefined };
  const cases = [
    { seconds: 280, pointing: rows(0) },
    { seconds: 280, pointing: rows(0, 10) },
    { seconds: 7200, pointing: rows(0, 7200) },
    { seconds: 280, pointing: { ...rows(0), RA_PNT: [CRAB.ra], DEC_PNT: [CRAB.dec] }, events: untargeted },
  ];
  for (const parts of cases) {
    const { track, warnings } = trackOf(parts);
    near(t, track(RUN[0] + parts.seconds / 2).zenith, truth(parts.seconds / 2).zenith, 1e-6);
    t.same(warnings, []);
  }
  const fixed = { TIME: [START], ALT_PNT: [70], AZ_PNT: [180] };
  near(t, trackOf({ pointing: fixed, events: { OBS_MODE: "DRIFT" } }).track(RUN[1]).zenith, 20, 1e-9);
  t.match(trackOf({ pointing: fixed }).warnings, [/lies .* deg from RA_PNT/]);
  t.match(trackOf({ pointing: rows(0, 1200), events: untargeted }).warnings, [/is rough/]);
});

t.test("an epoch and times that are split into a whole number and a fraction", async (t) => {
  const julian = { MJDREFI: undefined, JDREFI: 2_460_310, JDREFF: 0.5 };
  t.same(runOf({ events: julian, gti: julian }).gtis, [RUN]);
  const split = { TSTART: undefined, TSTOP: undefined, TSTARTI: START - 1, TSTARTF: 1, TSTOPI: START + 1200 };
  t.same(dl3Observation(file({ events: split }).slice(0, 2), []).gtis, [RUN]);
});
