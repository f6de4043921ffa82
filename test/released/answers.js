// The members, columns, keywords and headers of a built checkout's real answers, as one fact a line.
import { gunzipSync } from "node:zlib";
import { parseFits } from "../../dist/fits/read.js";
import { writeFits } from "../../dist/fits/write.js";
import { writeFolder } from "../support/grids.js";
import { startServer } from "../support/process.js";
import { CRAB, eventTables, hours, indexFiles, irfTables, untar } from "../support/runs.js";
import { cliOf, runCliOf } from "./interface.js";

const RUN = "ra=83.633&dec=22.014&start=2025-01-01T21:00Z&stop=2025-01-01T21:30Z";
const COUNTS = "counts?zenith=31.5&livetime=3600&flux_amplitude=3.8e-11&spectral_index=2.5";
const LIST = "OBS_ID,ZEN_PNT,LIVETIME\n1,22,1500\n2,38,1500\n3,39,1500\n4,89,1500\n";
const PLAN = "plan?start=2025-01-01T12:00Z&stop=2025-01-02T12:00Z";
const TARGETS = "name,ra,dec\nCrab,83.633,22.014\nsouthern,0,-80\nnowhere,x,y\n";
const EVENTS = writeFits(eventTables([[hours(21), hours(21.1)]]));
const inFormats = (path, ...formats) => [path, ...formats.map((format) => `${path}&format=${format}`)];
const ofDemo = (path) => `/v1/grids/demo/${path}`;

const GETS = [
  ...["/healthz", "/readyz", "/v1/grids", "/v1/grids/demo", "/v1/grids/demo-2d", "/v1/data-stores"],
  ...["/v1/data-stores/s/runs", "/v1/data-stores/s/runs/1/irfs"],
  ...inFormats("/v1/data-stores/s/groups?bins=ZEN_PNT:0:30:60", "csv", "fits&group_id=0"),
  ...inFormats("/v1/grids/demo-2d/irfs?zenith=31.5&azimuth=140&offset=0.5", "fits"),
  ...[
    ...["revisions", "validation", `track?${RUN}`, `irfs/aeff?${RUN}`, "irfs/aeff?store=s&obs_id=1"],
    ...inFormats("irfs?zenith=31.5&offset=0.5", "fits"),
    ...inFormats(`intervals?${RUN}&offset=0.5`, "ndjson"),
    ...inFormats("performance?zenith=31.5", "csv"),
    ...inFormats("performance/sweep?sweep_axis=zenith&sweep_values=20,30", "csv"),
    ...inFormats("evaluate/edisp?zenith=31.5&energy=1,10&migra=1&offset=0.5", "csv"),
    ...inFormats(COUNTS, "csv"),
    ...inFormats("sensitivity?zenith=31.5&livetime=50h&flux_crab=0.1", "csv"),
    ...inFormats("detection?zenith=31.5&flux_crab=0.1", "csv"),
    ...[`detection?${RUN}&flux_crab=1`, `counts?${RUN}&livetime=1800&flux_crab=1`, `track?${RUN}&format=csv`],
    ...inFormats("irfs?zenith=62&offset=0.5&extrapolation=auto&energy_scale=1.1&area_scale=0.9", "fits"),
    ...["ogip/arf?zenith=31.5", "ogip/rmf?zenith=31.5", "groups?store=s&clusters=2"],
    ...inFormats("runs?store=s&offset=0.5", "ndjson", "datastore"),
    ...["irfs/aeff?zenith=80&extrapolation=nearest", "irfs?zenith=80", "irfs?zenith=x"],
  ].map(ofDemo),
  ...["/v1/grids/none", "/", "/docs", "/docs/json", "/docs/yaml", "/openapi.json", "/metrics"],
];
const POSTS = [
  ...inFormats("runs?offset=0.5", "ndjson").map((path) => [ofDemo(path), LIST]),
  ...inFormats("groups?bins=ZEN_PNT:0:30:60", "csv", "fits&group_id=0").map((path) => [ofDemo(path), LIST]),
  ...inFormats(PLAN, "csv", "ndjson").map((path) => [ofDemo(path), TARGETS]),
  [ofDemo("dl3"), EVENTS],
];

function dataStore() {
  const [ids, zeniths] = [
    [1, 2],
    [40.5, 7],
  ];
  const starts = [hours(21), hours(24)];
  const runs = { OBS_ID: ids, RA_PNT: ids.map(() => CRAB.ra), DEC_PNT: ids.map(() => CRAB.dec), ZEN_PNT: zeniths };
  const names = { events: "EVENTS", gti: "GTI", aeff: "EFFECTIVE AREA", edisp: "ENERGY DISPERSION" };
  const hdus = ids.flatMap((id) => Object.entries(names).map(([type, name]) => [id, type, ".", `${id}.fits`, name]));
  const files = ids.map((id, k) => [
    `${id}.fits`,
    writeFits([...eventTables([[starts[k], starts[k] + 360]]), ...irfTables(zeniths[k])]),
  ]);
  const times = { TSTART: starts, TSTOP: starts.map((start) => start + 360), ONTIME: [360, 360] };
  return { ...indexFiles({ ...runs, ...times }, hdus), ...Object.fromEntries(files) };
}

function* jsonFacts(value, path = "") {
  if (value === null) yield path;
  else if (Array.isArray(value)) {
    yield* [path, `${path}: array`];
    for (const item of value) yield* jsonFacts(item, `${path}[]`);
  } else if (typeof value === "object") {
    for (const [key, member] of Object.entries(value)) yield* jsonFacts(member, `${path}.${key}`);
    yield path;
  } else yield* [path, `${path}: ${typeof value}`];
}

/** Keywords that number a table's columns or lines say nothing of their own. */
function* fitsFacts(bytes) {
  for (const { name, header } of parseFits(bytes[0] === 0x1f ? gunzipSync(bytes) : bytes))
    for (const [key, value] of header.cards)
      if (/^TTYPE/.test(key)) yield `${name} column ${value}`;
      else if (!/^(T[A-Z]+|NAXIS|WARN\w*?)\d+$/.test(key)) yield `${name} ${key}`;
}

async function* bodyFacts(type, bytes) {
  const text = bytes.toString();
  if (type.endsWith("ndjson")) for (const line of text.trim().split("\n")) yield* jsonFacts(JSON.parse(line));
  else if (type.endsWith("json")) yield* jsonFacts(JSON.parse(text));
  else if (type === "text/csv") yield* /^[^#].*/m.exec(text)[0].trim().split(",");
  else if (type === "application/fits") yield* fitsFacts(bytes);
  else if (type === "text/plain") yield* text.match(/^irfserve_\w+/gm);
  else if (type === "application/x-tar") {
    for (const [name, content] of Object.entries(await untar(bytes))) {
      yield name;
      if (/index\.fits/.test(name)) for (const fact of fitsFacts(content)) yield `${name} ${fact}`;
    }
  }
}

export async function* answerFacts(root, t) {
  const grids = writeFolder(t);
  await runCliOf(root, "demo", grids);
  const env = { IRFSERVE_DATA_STORE: `s=${writeFolder(t, dataStore())}` };
  const server = await startServer(["--grids", grids, "--workers", "1", "--write-token", "a-write-token"], env, {
    cli: cliOf(root),
  });
  const upload = new FormData();
  upload.append("files", new Blob([writeFits(irfTables(20))]), "z20.fits");
  upload.append(
    "files",
    new Blob(["{axes: [{name: zenith}], templates: [{file: z20.fits, point: {zenith: 20}}]}"]),
    "grid.yaml",
  );
  const requests = [
    ...GETS.map((path) => ["GET", path]),
    ...POSTS.map((request) => ["POST", ...request]),
    ["PUT", "/v1/grids/new", upload],
    ["GET", "/v1/grids/new/revisions"],
    ["DELETE", "/v1/grids/new"],
  ];
  try {
    for (const [method, path, body] of requests) {
      const reply = await fetch(server.url + path, {
        method,
        body,
        headers: { authorization: "Bearer a-write-token" },
      });
      const [type] = (reply.headers.get("content-type") ?? "").split(";");
      const bytes = Buffer.from(await reply.arrayBuffer());
      const facts = new Set([`status ${reply.status} ${type}`.trim()]);
      for (const name of ["etag", "content-disposition", "x-request-id"])
        if (reply.headers.has(name)) facts.add(`header ${name}`);
      if (!/^\/(docs|openapi)/.test(path)) for await (const fact of bodyFacts(type, bytes)) if (fact) facts.add(fact);
      for (const fact of facts) yield `${method} ${path}\t${fact}`;
    }
  } finally {
    await server.stop();
  }
}
