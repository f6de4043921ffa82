// Large buffers are freed by hand. Nothing may still hold one: not a reply, a template or a caller in this process.
import { once } from "node:events";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import t from "tap";
import { estimate, releaseIrf } from "../../../dist/index.js";
import { METHODS, methodsFor } from "../../../dist/interpolation/blend.js";
import { testApp } from "../../support/app.js";
import { gridFiles, gridFrom } from "../../support/grids.js";
import { evenEdges, gaussianEdisp, makeIrf } from "../../support/irfs.js";

const edges = { energy_true: evenEdges(1, 2, 200), offset: evenEdges(0, 5, 100) };
const FILES = gridFiles(
  [0, 1].map((x) => [
    { x },
    {
      aeff: makeIrf("AEFF_2D", () => 1e4 * (1 + x), { edges }),
      edisp: gaussianEdisp(1 + x / 2, 0.2, { edges: { ...edges, offset: evenEdges(0, 5, 10) } }),
    },
  ]),
);
const url = (x) => `/v1/grids/wide/irfs?x=${x}&format=fits`;

t.test("releasing an estimate leaves the templates and other estimates whole", async (t) => {
  const grid = await gridFrom(FILES);
  for (const component of ["aeff", "edisp"])
    for (const method of METHODS.filter((one) => methodsFor(grid.components[component].frame.class).includes(one)))
      for (const x of [0, 0.5, 1.2]) {
        const ask = () => estimate(grid, component, { x }, { method, extrapolation: "nearest" }).irf;
        const [kept, released] = [ask(), ask()];
        const copy = Buffer.from(kept.data[0].slice().buffer);
        releaseIrf(released);
        const same = ({ data: [values] }) => copy.equals(new Uint8Array(values.slice().buffer));
        t.ok(copy.length > 65_536 && same(kept) && same(ask()), `${component}, ${method} at ${x}`);
      }
});

t.test("a caller in this process may read its answer after the reply has closed", async (t) => {
  const { app } = await testApp(t, { wide: FILES }, { cacheBytes: 0 });
  const late = await app.inject({ url: url(0.5), payloadAsStream: true });
  const other = await app.inject({ url: url(0.5) });
  t.equal(other.rawPayload.length, Number(other.headers["content-length"]));
  t.ok((await buffer(late.stream())).equals(other.rawPayload));
});

for (const cacheBytes of [0, 6e6]) {
  t.test(`pipelined, HEAD and abandoned requests, with a cache of ${cacheBytes} bytes`, async (t) => {
    const { app, get } = await testApp(t, { wide: FILES }, { cacheBytes, workers: 1 });
    const points = [0.1, 0.2, 0.1, 0.3, 0.2, 0.1];
    const expected = [];
    for (const x of points) expected.push((await get(url(x))).rawPayload);
    await app.listen({ host: "127.0.0.1", port: 0 });
    const open = (lines) => {
      const socket = connect(app.server.address().port, "127.0.0.1");
      socket.write(lines.map((line) => `${line}\r\nhost: test\r\n\r\n`).join(""));
      return socket;
    };
    const gets = points.map((x) => `GET ${url(x)} HTTP/1.1`);
    const patient = open([...gets, `HEAD ${url(0.1)} HTTP/1.1\r\nconnection: close`]);
    const hasty = open(gets);
    await once(hasty, "readable");
    hasty.destroy();

    let rest = await buffer(patient);
    for (const body of expected) {
      const start = rest.indexOf("\r\n\r\n") + 4;
      t.ok(rest.subarray(start, start + body.length).equals(body));
      rest = rest.subarray(start + body.length);
    }
    t.match(String(rest), new RegExp(`^HTTP/1.1 200.*content-length: ${expected[0].length}\r\n.*\r\n$`, "s"));
  });
}
