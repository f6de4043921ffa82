// The map's rates against those of a fold in the very direction.
import t from "tap";
import { CRAB, demoIrfs, detectAlongTrack, parseTime, planTargets } from "../../../dist/index.js";
import { SourceRates } from "../../../dist/planning/source-rates.js";
import { readCounts } from "../../../dist/response/counts.js";
import { ratesFor } from "../../../dist/runs/moments.js";
import { RateMap } from "../../../dist/planning/rate-map.js";
import { refined } from "../../../dist/planning/refine.js";
import { pointToward } from "../../../dist/runs/track.js";
import { gridOf } from "../../support/grids.js";
import { near } from "../../support/numbers.js";
import { CRAB as POSITION, LA_PALMA } from "../../support/runs.js";

const SOFT = { amplitude: 1e-11, index: 3.5, cutoff: 0.2 };
const gridAt = (points) => gridOf(points.map((point) => [point, demoIrfs(point)]));

function agrees(t, grid, extrapolation, directions) {
  const map = new RateMap(grid, { extrapolation });
  for (const spectrum of [CRAB, SOFT]) {
    const ratesToward = new SourceRates(map, { spectrum }).within();
    for (const [zenith, azimuth = 0] of directions) {
      const selection = { point: pointToward(grid, { zenith, azimuth }, {}), method: "auto", extrapolation };
      const { total } = readCounts(ratesFor(grid, selection, { spectrum }).rates, {});
      const { signal, background } = ratesToward({ zenith, azimuth });
      near(t, [signal, background], [total.signal, total.background], 0.02, `${zenith}°, index ${spectrum.index}`);
    }
  }
}

t.test("up to the end of the reach, and for a source that is steep at the threshold", async (t) => {
  // 1.25 times the air mass of 60° is at 66.42°.
  const grid = await gridAt([20, 40, 60].map((zenith) => ({ zenith })));
  agrees(t, grid, "auto", [[5], [33], [58], [59.3], [65], [66], [66.42]]);
  agrees(t, grid, "none", [[20], [59.9], [60]]);
});

t.test("where the end of the reach depends on the azimuth", async (t) => {
  const points = [0, 180].flatMap((azimuth) => [20, azimuth ? 60 : 40].map((zenith) => ({ zenith, azimuth })));
  const grid = await gridAt(points);
  const map = new RateMap(grid, { extrapolation: "auto" });
  const lastZenith = (azimuth) => {
    let zenith = 40;
    while (map.coverage.toward({ zenith: zenith + 0.25, azimuth }) !== "refused") zenith += 0.25;
    return zenith;
  };
  const ends = [10, 100, 170].map((azimuth) => [lastZenith(azimuth), azimuth]);
  t.ok(ends[2][0] > ends[0][0] + 5);
  agrees(t, grid, "auto", ends);
});

t.test("a cell is halved only where it is steep, or ends without a node", async (t) => {
  const halvings = { steep: 4, border: 6 };
  const asked = [];
  const gentle = (place) => (asked.push(place), Math.exp(0.2 * place));
  near(t, refined(gentle, 3, 0.3, halvings), Math.exp(0.2 * 3.3), 1e-12);
  t.same(asked, [3, 4]);
  const bell = (place) => Math.exp(-2 * place * place);
  near(t, refined(bell, 1, 0.3, halvings), bell(1.3), 2e-3);
  const ending = (place) => (place < 0.4 ? Math.exp(0.2 * place) : undefined);
  near(t, refined(ending, 0, 0.399, halvings), Math.exp(0.2 * 0.399), 0.2 / 64);
  t.equal(refined(ending, 1, 0.5, halvings), undefined);
});

t.test("a track that has no data for part of its time", async (t) => {
  const short = demoIrfs({ zenith: 20 });
  const { lo } = short.aeff.axes[0];
  short.aeff.data[0] = short.aeff.data[0].map((area, cell) => (lo[cell % lo.length] > 9 ? NaN : area));
  const nodes = [20, 40, 60].map((zenith) => [{ zenith }, zenith === 20 ? short : demoIrfs({ zenith })]);
  const grid = await gridOf(nodes, { site: LA_PALMA });
  // The Crab is within 20° of the zenith, where only the short template is in use, from 22:35 to 01:20.
  const span = [parseTime("2025-01-01T23:30Z"), parseTime("2025-01-02T03:00Z")];
  const planOf = (energy) => planTargets(grid, [{ name: "Crab", position: POSITION }], { span, energy }).targets[0];
  t.match(planOf({ min: 20, max: 60 }).warnings, [/rests on stand-ins/]);
  t.notMatch(planOf({ min: 0.1, max: 5 }).warnings.join(), /stand-ins/);

  const whole = await gridOf(
    [20, 40, 60].map((zenith) => [{ zenith }, demoIrfs({ zenith })]),
    { site: LA_PALMA },
  );
  const options = {
    spectrum: { ...CRAB, amplitude: 10 * CRAB.amplitude },
    energy: { min: 20, max: 60 },
    extrapolation: "auto",
  };
  const [found, right] = [grid, whole].map((one) => detectAlongTrack(one, POSITION, [span], options));
  near(t, found.livetime, right.livetime, 0.05, "stand-ins make up for it");
  t.match(found.warnings.join(), /100% of the counts rests on stand-ins/);
});
