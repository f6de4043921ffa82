import t from "tap";
import { parseTime, planTargets, toHorizontal } from "../../../dist/index.js";
import { intervalsWhere } from "../../../dist/planning/intervals.js";
import { demoGrid } from "../../support/grids.js";
import { near } from "../../support/numbers.js";

const demo = await demoGrid();
const at = (latitude) => ({ ...demo, manifest: { ...demo.manifest, site: { latitude, longitude: 0 } } });
const spanOf = (start, stop) => [parseTime(start), parseTime(stop)];
const planOne = (grid, position, options) => planTargets(grid, [{ name: "T", position }], options).targets[0];
const NEW_MOON = spanOf("2024-12-30T12:00Z", "2024-12-31T12:00Z");
const CRAB = { ra: 83.633, dec: 22.014 };

t.test("a condition that holds for minutes is found wherever they fall", async (t) => {
  for (const middle of [130, 1800, 3600, 5000, 17_800, 35_870]) {
    const margin = (time) => Math.cos(((time - middle) * Math.PI) / 43_200) - Math.cos((100.5 * Math.PI) / 43_200);
    t.same(intervalsWhere(margin, [0, 36_000]), [[middle - 100, middle + 100]]);
    t.same(
      intervalsWhere((time) => -margin(time), [0, 36_000]),
      [
        [0, middle - 101],
        [middle + 101, 36_000],
      ],
    );
  }
});

t.test("a window lasts as long as the hour angle says, and its edges lie within the limit", async (t) => {
  const { site } = demo.manifest;
  const { windows, best_time: best } = planOne(demo, CRAB, { span: NEW_MOON, zenithMax: 30 });
  const zenithAt = (time, later = 0) => toHorizontal(CRAB, site, parseTime(time) + later).zenith;
  const [{ start, stop, duration }] = windows;
  t.same(
    [zenithAt(start, -1), zenithAt(start), zenithAt(stop), zenithAt(stop, 1)].map((zenith) => zenith <= 30),
    [false, true, true, false],
  );
  const [latitude, dec, limit] = [site.latitude, site.latitude - zenithAt(best), 30].map(
    (angle) => (angle * Math.PI) / 180,
  );
  const hourAngle = Math.acos(
    (Math.cos(limit) - Math.sin(latitude) * Math.sin(dec)) / Math.cos(latitude) / Math.cos(dec),
  );
  near(t, duration, (hourAngle / Math.PI) * 86_164.09, 2e-4);
  t.ok(Math.abs(parseTime(best) - parseTime(start) - duration / 2) < 3, "the best time is the culmination");
});

t.test("polar day and night", async (t) => {
  const [pole, high] = [at(-90), { ra: 10, dec: -60 }];
  const summer = planOne(pole, high, { span: spanOf("2025-01-01T00:00Z", "2025-01-20T00:00Z"), moonAltitudeMax: 90 });
  t.match(summer, { windows: { length: 0 }, no_window: "sun", duration: 0, time_to_detection: null });
  const winter = planOne(pole, high, { span: spanOf("2025-06-10T00:00Z", "2025-06-30T00:00Z"), moonAltitudeMax: 90 });
  t.match(winter.windows, {
    length: 1,
    0: { start: "2025-06-10T00:00:00Z", stop: "2025-06-30T00:00:00Z", moonlit: true },
  });
});

t.test("the limit that leaves no window is named", async (t) => {
  const reason = (position, options) => planOne(demo, position, { span: NEW_MOON, ...options }).no_window;
  t.equal(reason({ ra: 83, dec: -70 }), "zenith");
  t.equal(reason(CRAB, { span: spanOf("2025-01-13T12:00Z", "2025-01-14T12:00Z") }), "moon");
  t.equal(reason({ ra: 83, dec: -42 }, { zenithMax: 80, extrapolation: "none" }), "grid");
  t.equal(reason(CRAB, { durationMin: 20 * 3600 }), "duration");
  t.equal(reason(CRAB), null);
});

t.test("time outside the grid is marked, or left out", async (t) => {
  const options = { span: NEW_MOON, zenithMax: 67 };
  const [marked, cut] = [options, { ...options, extrapolation: "none" }].map((one) => planOne(demo, CRAB, one));
  const [[{ extrapolated_parts: parts, stop }], [inside]] = [marked.windows, cut.windows];
  t.same([marked.extrapolated, cut.extrapolated, parts.at(-1)[1]], [true, false, stop]);
  t.equal(parseTime(parts.at(-1)[0]) - parseTime(inside.stop), 1);
  near(t, toHorizontal(CRAB, demo.manifest.site, parseTime(inside.stop)).zenith, 65, 1e-4);
  t.match(cut.warnings, [/outside the grid is left out/]);
});
