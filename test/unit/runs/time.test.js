import t from "tap";
import { clockOf, formatTime, mergeGtis, parseTime } from "../../../dist/index.js";
import { gaussRule } from "../../../dist/runs/quadrature.js";
import { near, total } from "../../support/numbers.js";

const iso = (value, clock) => formatTime(parseTime(value, clock));
const clock = (keywords) => clockOf((key) => keywords[key]);

t.test("every spelling of one moment", async (t) => {
  const spellings = [
    "2024-02-13T22:30:00Z",
    "2024-02-13 22:30",
    "2024-02-13t22:30:00,000z",
    "20240213T223000Z",
    "2024-02-13T23:30:00+01:00",
    "2024-02-13T23:30:00 01:00",
    "2024-02-13T17:00-0530",
    "2024-02-14T00:30+02",
    "2024-02-13 23:30 UTC+1",
    "2024-02-13T22:31:09.184(TT)",
    "2024/2/13 22:30:00",
    "13.02.2024 22:30",
    "13/02/2024 22:30:00",
    "2/13/2024 10:30:00 PM",
    "13-Feb-24 22:30",
    "February 13, 2024 at 10:30 p.m.",
    "Tue, 13 Feb 2024 22:30:00 GMT",
    60353.9375,
    "MJD 60353.9375",
    "JD2460354.4375",
  ];
  for (const text of spellings) t.equal(iso(text), "2024-02-13T22:30:00Z", String(text));
  t.equal(iso("2024-02-13 12:10 AM"), "2024-02-13T00:10:00Z");
  t.equal(iso("2024-02-13T24:00"), "2024-02-14T00:00:00Z");
  t.equal(iso("01/02/2024 22:30", { dateOrder: "dmy" }), "2024-02-01T22:30:00Z");
  t.equal(iso("01/02/2024 22:30", { dateOrder: "mdy" }), "2024-01-02T22:30:00Z");
});

t.test("what is no time, or not one time, is refused with its cause", async (t) => {
  const refusals = [
    ["01/02/2024 22:30", /ambiguous.*date_order/],
    ["13/02/24 22:30", /ambiguous/],
    ["2023-02-29T00:00Z", /does not exist/],
    ["2024-13-01T00:00Z", /does not exist/],
    ["2024-02-13T22:61Z", /does not exist/],
    ["2024-02-13T23:59:60Z", /does not exist/],
    ["13 Foo 2024 22:30", /does not exist/],
    ["2024-02-13", /no time of day/],
    ["2024-02-13 22:30 XYZ", /unknown time of day or zone/],
    ["tonight", /is no time/],
    ["", /is no time/],
    [123890826, /mjdrefi/],
    ["0099-01-01T00:00Z", /does not exist/],
  ];
  for (const [text, cause] of refusals) t.throws(() => parseTime(text), cause, String(text));
});

t.test("leap seconds", async (t) => {
  t.equal(parseTime("2017-01-01T00:00:00Z") - parseTime("2016-12-31T23:59:59Z"), 2);
  for (const text of ["2016-12-31T23:59:59.500Z", "2016-12-31T23:59:60.500Z", "2017-01-01T00:00:00.500Z"])
    t.equal(iso(text), text);
  // GADF's example of the two scales.
  t.equal(iso("2011-01-01 00:01:06.184", { scale: "tt" }), "2011-01-01T00:00:00Z");
  t.equal(iso("1980-01-06T00:00", { scale: "gps" }), "1980-01-06T00:00:00Z");
});

t.test("mission elapsed time", async (t) => {
  // Fermi's and H.E.S.S.'s epoch is 2001-01-01T00:00 UTC. Five leap seconds have followed.
  const tt = clock({ MJDREFI: 51910, MJDREFF: 7.428703703703703e-4, TIMESYS: "TT" });
  const utc = clock({ MJDREF: 51910, TIMESYS: "utc" });
  const elapsed = (Date.UTC(2020, 0) - Date.UTC(2001, 0)) / 1000 + 5;
  t.equal(iso(0, tt), "2001-01-01T00:00:00Z");
  t.equal(iso(elapsed, tt), "2020-01-01T00:00:00Z");
  t.equal(iso(elapsed, utc), "2020-01-01T00:00:00Z");
  t.equal(iso(1, clock({ MJDREF: 51910, TIMESYS: "UTC", TIMEUNIT: "d", TIMEZERO: 0.5 })), "2001-01-02T12:00:00Z");
  t.throws(() => clock({ MJDREFI: 51910 }), /needs TIMESYS/);
  t.throws(() => clock({ MJDREFI: 51910, TIMESYS: "local" }), /must be UTC, TT/);
});

t.test("GTIs are merged", async (t) => {
  t.same(
    mergeGtis([
      [50, 60],
      [0, 10],
      [5, 20],
      [20, 30],
      [6, 7],
      [40, 40],
    ]),
    [
      [0, 30],
      [50, 60],
    ],
  );
  t.same(mergeGtis([[5, 5]]), [[5, 5]]);
  t.throws(() => mergeGtis([[2e9, 1e9]]), /before its start/);
  t.throws(() => mergeGtis([]), /no time/);
});

t.test("the quadrature integrates cubics exactly over GTIs with gaps", async (t) => {
  const origin = 1.7e9;
  const gtis = [
    [0, 10],
    [200, 205],
    [300, 470],
  ];
  const rule = gaussRule(gtis.map((gti) => gti.map((time) => origin + time)));
  for (const power of [0, 1, 2, 3]) {
    const exact = total(gtis.map(([a, b]) => (b ** (power + 1) - a ** (power + 1)) / (power + 1)));
    near(t, total(rule.map(({ time, seconds }) => seconds * (time - origin) ** power)), exact, 1e-7, `power ${power}`);
  }
});
