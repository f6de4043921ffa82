import t from "tap";
import { parseAngle } from "../../../dist/sky/angles.js";
import { parseDuration } from "../../../dist/time/duration.js";

t.test("angles", async (t) => {
  for (const text of ["05:34:30", "5h34m30s", "05 34 30.0", "5h 34.5m", "05:34.5", "5.575h", "83d37m30s", "83.625d"])
    t.equal(parseAngle(text, true), 83.625, text);
  for (const text of ["-00:30:00", "−0°30′00″", "-0° 30'", "-00 30", "-0d30m"])
    t.equal(parseAngle(text, false), -0.5, text);
  for (const text of ["", "22.5", "22:60:00", "22:30.5:10", "31 5", "20h", "1 581"])
    t.equal(parseAngle(text, false), undefined, text);
});

t.test("durations", async (t) => {
  for (const text of ["01:30:00", "1h30m", "1 h 30 min", "PT1H30M", "1,5 hours", "90min", "0 days 01:30:00", "5400 s"])
    t.equal(parseDuration(text), 5400, text);
  t.equal(parseDuration("P1DT0.5S"), 86_400.5);
  for (const text of ["", "20", "01:30", "P", "P1M", "1,200 s", "-5 min", "00:61:00"])
    t.equal(parseDuration(text), undefined, text);
});
