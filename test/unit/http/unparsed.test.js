import { once } from "node:events";
import { connect } from "node:net";
import { PassThrough } from "node:stream";
import t from "tap";
import { testApp } from "../../support/app.js";

const { app } = await testApp(t);
const endless = new PassThrough();
app.get("/endless", (_request, reply) => reply.send(endless));
await app.listen({ host: "127.0.0.1", port: 0 });

/** All that comes back when a malformed request follows one for `path` on its connection. */
async function afterAsking(path) {
  const socket = connect(app.server.address().port, "127.0.0.1");
  let text = "";
  socket.on("data", (chunk) => (text += chunk));
  socket.write(`GET ${path} HTTP/1.1\r\nhost: test\r\n\r\n`);
  await once(socket, "data");
  socket.write("nonsense\r\n\r\n");
  await once(socket, "close");
  return text;
}

t.test("a malformed request gets a problem document, but never within another answer", async (t) => {
  t.match(await afterAsking("/healthz"), /"ok".*HTTP\/1.1 400 .*not valid HTTP/s);
  endless.write("begun");
  t.match(await afterAsking("/endless"), /begun\r\n$/);
});
