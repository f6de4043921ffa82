import t from "tap";
import { onesComplementSum } from "../../../dist/fits/checksum.js";
import { parseFits } from "../../../dist/fits/read.js";
import { findColumn, parseTable, readNumbers } from "../../../dist/fits/table.js";
import { writeFits } from "../../../dist/fits/write.js";
import { axisFromEdges } from "../../../dist/irf/axis.js";
import { gadfTable } from "../../../dist/irf/gadf/write.js";
import { isProblem, testApp } from "../../support/app.js";
import { range } from "../../support/numbers.js";
import { hduNamed, post, table } from "../../support/runs.js";

function irfTable(name, values, { keywords = {}, energies = [0.1, 1, 10], offsets = [0.3, 0.5] } = {}) {
  const axes = [
    axisFromEdges(name === "AEFF_2D" ? "energy_true" : "energy", energies),
    axisFromEdges("offset", offsets),
  ];
  return gadfTable({ class: name, axes, pointLike: true, keywords, data: [Float32Array.from(values)] });
}
const aeff = (keywords, scale = 1) => irfTable("AEFF_2D", [1e4 * scale, 1e5 * scale], { keywords });
const ghCuts = (cuts, more) => irfTable("GH_CUTS_2D", cuts, more);
const cutRows = (low, high, cut) => table("GH_CUTS", { low, high, cut });

/** Both nodes have the same tables. */
const gridOf = (...tables) =>
  Object.fromEntries([10, 30].map((zenith) => [`${zenith}.fits`, writeFits(tables, [["ZEN_PNT", zenith]])]));
const EFFICIENCY = { GH_EFF: 0.7 };
const { app } = await testApp(t, {
  table: gridOf(aeff(EFFICIENCY), ghCuts([0.5, 0.75])),
  fixed: gridOf(aeff({ GH_CUT: 0.5, AL_CUT: 10 })),
  offsets: gridOf(aeff(), ghCuts([0.25, 0.25, 0.75, 0.75], { offsets: [0, 1, 2] })),
  named: gridOf(aeff({ INSTRUME: "LST-1", EVENT_TYPE: 1 })),
  direction: gridOf(aeff(), irfTable("RAD_MAX_2D", [0.2, 0.1])),
});

const HEADER = Object.entries({ OBS_ID: 7, RA_PNT: 80, DEC_PNT: 0, ALT_PNT: 70 });
const events = (columns = { ENERGY: [1] }, cards = {}) =>
  table("EVENTS", columns, [...HEADER, ...Object.entries(cards)]);
const send = (grid, tables, query = "") =>
  post(app, `/v1/grids/${grid}/dl3?${query}`, writeFits(tables), "application/fits");
const findings = async (grid, ...tables) => {
  const reply = await send(grid, tables, "strict=true");
  return reply.statusCode === 200 ? "" : reply.json().detail;
};
const column = ({ rawPayload }, name, hdu = "EVENTS") => {
  const found = parseTable(hduNamed(rawPayload, hdu));
  return Array.from(readNumbers(found, findColumn(found, name)));
};

t.test("stated cuts and areas are compared", async (t) => {
  const own = (...tables) => findings("table", events(), ...tables);
  t.equal(await own(), "", "a file that says nothing");
  t.equal(
    await own(aeff(EFFICIENCY), cutRows([0.1, 0.3, 1], [0.3, 1, 10], [0.5, 0.5, 0.75])),
    "",
    "other layout and bins",
  );
  t.match(await own(aeff(EFFICIENCY), cutRows([0.1, 3], [3, 10], [0.5, 0.75])), /gammaness cuts differ by up to 0.25 /);
  t.match(await own(aeff(EFFICIENCY), cutRows([1], [10], [0.75])), /keep events from 1 to 10 TeV only/);
  t.match(await own(aeff({ GH_CUT: 0.9 })), /up to 0.4 .*GH_CUT = 0.9.*GH_EFF = 0.7/);
  const scored = events({ ENERGY: [2], GAMMANESS: [0.9] });
  t.match(await findings("table", scored, aeff({ GH_CUT: 0.3 })), /cuts differ.*cuts=apply selects/);
  t.notMatch(await own(aeff({ GH_CUT: 0.3 })), /cuts=apply/, "not without GAMMANESS");
  t.match(await own(aeff({ GH_EFF: 0.9 })), /GH_EFF is 0.9 in the file, but 0.7/);
  t.match(await own(aeff()), /only one side states a cut in gammaness/);
  t.match(await own(aeff({ ...EFFICIENCY, AL_CUT: 8 })), /only one side states a cut in alpha/);
  t.match(await own(aeff({ ...EFFICIENCY, QUAL_CUT: "size > 50" })), /QUAL_CUT is size > 50 in the file/);
  t.match(await own(aeff(EFFICIENCY, 1.25)), /area differs from the file's own by -20%/);
  t.match(await findings("fixed", events(undefined, { GH_CUT: 0.5, AL_CUT: 8 })), /alpha cuts differ by up to 2 deg/);
  t.match(await findings("direction", events(), aeff({ RAD_MAX: 0.2 })), /direction cuts differ by up to 0.1 deg/);

  const { rawPayload } = await send("table", [events(), aeff({ GH_CUT: 0.9 })]);
  t.match(
    hduNamed(rawPayload, "EFFECTIVE AREA").header.cards.join(),
    /WARN\d,the gammaness cuts differ/,
    "else a warning",
  );
});

t.test("the source must be within the offsets", async (t) => {
  const at = (RA_OBJ, DEC_OBJ) => findings("table", events(undefined, { RA_OBJ, DEC_OBJ }));
  t.same([await at(80, 0.4), await at(0, 0)], ["", ""]);
  t.match(await at(80.7, 0), /0.7 deg from the pointing, outside the offset axis, 0.3 to 0.5/);
  t.match(await at(80, 0), /0 deg from the pointing/);
});

/** At 2 TeV, with gammaness spread evenly from `least` to 1. */
const spread = (least, count = 1000) =>
  events({
    ENERGY: range(count).map(() => 2),
    GAMMANESS: range(count).map((k) => least + ((1 - least) * (k + 0.5)) / count),
  });

t.test("the events are compared", async (t) => {
  t.equal(await findings("table", spread(0.75)), "");
  t.equal(await findings("table", spread(0.9, 3)), "", "a few events tell nothing");
  t.match(await findings("table", spread(0)), /740 of the 1000 events \(74%\) have a GAMMANESS below/);
  t.match(await findings("table", spread(0.8)), /cut harder.*starts at 0.8 where its cut is 0.75/);
});

t.test("cuts=apply", async (t) => {
  const kept = async (grid, columns, cards) => {
    const ID = range(columns.ENERGY.length);
    return column(await send(grid, [events({ ID, ...columns }, cards)], "cuts=apply"), "ID");
  };
  const edges = { ENERGY: [0.05, 0.1, 0.5, 1, 1, 10, 2], GAMMANESS: [1, 0.5, 0.49, 0.6, 0.75, 1, NaN] };
  t.same(await kept("table", edges), [1, 4], "lower edges and the cut itself count as inside");
  t.same(await kept("table", { ENERGY: [500, 2000], GAMMANESS: [0.6, 0.6] }, { EUNIT: "GeV" }), [0]);
  t.same(await kept("fixed", { ENERGY: [1, 99, 1], GAMMANESS: [0.5, 0.6, 0.6], ALPHA: [1, 9, 11] }), [1]);
  t.same(await kept("offsets", { ENERGY: [1, 1], GAMMANESS: [0.5, 0.5], RA: [81.5, 80.5], DEC: [0, 0] }), [1]);
  t.same(await kept("table", { ENERGY: [1], GAMMANESS: [0.1] }), [], "none may be left");

  const apply = (grid, ...tables) => send(grid, tables, "cuts=apply&strict=true");
  const loose = await apply("table", events(edges, { GH_CUT: 0.1 }), aeff({ GH_CUT: 0.1 }, 2));
  t.equal(hduNamed(loose.rawPayload, "EVENTS").header.get("GH_CUT"), undefined, "the old cut is not claimed");
  isProblem(t, await apply("table", events(edges), aeff({ GH_CUT: 0.6 })), 422, /already cut harder.*up to 0.1 /);
  const slightly = [spread(0.765), aeff(EFFICIENCY), ghCuts([0.5, 0.765])];
  t.equal((await send("table", slightly, "cuts=apply")).statusCode, 200, "a little harder is only a warning");
  isProblem(t, await apply("table", ...slightly), 422, /may not belong.*cut harder in gammaness, by up to 0.015 /);
  isProblem(t, await apply("table", spread(0.8)), 422, /cut harder/);
  isProblem(t, await apply("table", events({ ENERGY: [1], GAMMANESS: [80] })), 422, /reaches 80.*from 0 to 1/);
  isProblem(t, await apply("table", events()), 422, /no GAMMANESS column/);
  isProblem(t, await apply("direction", spread(0)), 422, /neither a GH_CUTS table nor/);
  isProblem(t, await apply("fixed", spread(0)), 422, /AL_CUT = 10, which was not applied/);
});

t.test("a selection over several blocks of odd rows has right checksums", async (t) => {
  const ID = range(100_000);
  const GAMMANESS = ID.map((k) => ((k * 37) % 101) / 101);
  const reply = await send(
    "table",
    [events({ ID, NOTE: ID.map(() => "odd"), ENERGY: ID.map(() => 2), GAMMANESS })],
    "cuts=apply",
  );
  t.equal(column(reply, "ID").join(), ID.filter((k) => GAMMANESS[k] >= 0.75).join());
  const { header, data, bytes } = hduNamed(reply.rawPayload, "EVENTS");
  t.same([header.number("DATASUM"), onesComplementSum(bytes)], [onesComplementSum(data), 2 ** 32 - 1]);
});

t.test("replaced tables keep their names", async (t) => {
  const names = ({ rawPayload }) =>
    parseFits(rawPayload)
      .map(({ name }) => name)
      .slice(2);
  const reply = await send("direction", [events(), { ...aeff(), name: "AEFF" }]);
  t.same(names(reply), ["EFFECTIVE AREA", "RAD_MAX", "AEFF"]);
  t.same(column(reply, "EFFAREA", "AEFF"), column(reply, "EFFAREA", "EFFECTIVE AREA"));
  t.same(
    names(await post(app, "/v1/grids/direction/dl3?strict=true", reply.rawPayload)),
    names(reply),
    "a second time",
  );
});

t.test("cut_layout=rows", async (t) => {
  const reply = await send("table", [events()], "cut_layout=rows");
  t.same(
    ["LOW", "HIGH", "CUT"].map((name) => column(reply, name, "GH_CUTS")),
    [
      [0.1, 1],
      [1, 10],
      [0.5, 0.75],
    ],
  );
  isProblem(t, await send("offsets", [events()], "cut_layout=rows"), 400, /changes with the offset/);
});

t.test("event types", async (t) => {
  const tables = [1, 2].map((type) => events({ ENERGY: [type] }, { EVENT_TYPE: type }));
  isProblem(t, await send("table", tables), 422, /event types 1, 2; choose one with event_type/);
  isProblem(t, await send("table", tables, "event_type=3"), 404, /no event type 3/);
  t.same(column(await send("table", tables, "event_type=2"), "ENERGY"), [2]);
  const mixed = events({ ENERGY: [1, 2, 3], EVENT_TYPE: [1, 2, 1] });
  t.match(await findings("table", mixed), /event types 1, 2/);
  t.same(column(await send("table", [mixed], "event_type=1"), "ENERGY"), [1, 3]);
});

t.test("another instrument, another type in every row, and an alpha with a sign", async (t) => {
  t.equal(await findings("named", events({ ENERGY: [1], EVENT_TYPE: [1] }, { INSTRUME: "lst-1" })), "");
  t.match(await findings("named", events(undefined, { INSTRUME: "LST-2" })), /INSTRUME is LST-2 in the file/);
  t.match(await findings("named", events({ ENERGY: [1, 2], EVENT_TYPE: [2, 2] })), /EVENT_TYPE is 2 in the file/);
  const signed = events({ ENERGY: [1, 1, 1], GAMMANESS: [0.9, 0.9, 0.9], ALPHA: [-5, -50, 5] });
  t.same(column(await send("fixed", [signed], "cuts=apply"), "ALPHA"), [-5, 5]);
});
