import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32, deflateRawSync } from "node:zlib";
import { pino } from "pino";
import { pack } from "tar-stream";
import { buildApp } from "../../../dist/http/app.js";
import { demoIrfs } from "../../../dist/index.js";
import { createService } from "../../../dist/service/service.js";
import { FolderStore } from "../../../dist/store/folder-store.js";
import { gridFiles } from "../../support/grids.js";

export const TOKEN = "a-write-token";
export const AUTH = { authorization: `Bearer ${TOKEN}` };

const { aeff } = demoIrfs({ zenith: 20 });

/** A grid whose effective area is `area` everywhere, so that an answer shows which files it came from. */
export function flatGrid(area, manifest) {
  const irfs = { aeff: { ...aeff, data: [new Float32Array(aeff.data[0].length).fill(area)] } };
  return gridFiles(
    [20, 40].map((zenith) => [{ zenith }, irfs]),
    manifest,
  );
}

/** `{name: content}`; an object in place of the content holds header fields. */
export function tar(files) {
  const archive = pack();
  for (const [name, content] of Array.isArray(files) ? files : Object.entries(files)) {
    if (content.type) archive.entry({ name, ...content });
    else archive.entry({ name }, content);
  }
  archive.finalize();
  return buffer(archive);
}

/** A minimal zip writer (PKWARE APPNOTE 4.3). `{target}` in place of the content makes a symbolic link. */
export function zip(files, { deflate = true, flags = 0 } = {}) {
  const le = (...fields) =>
    Buffer.from(fields.flatMap(([value, bytes]) => Array.from({ length: bytes }, (_, k) => (value >>> (8 * k)) & 255)));
  const [locals, index] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content.target ?? content)];
    const data = deflate ? deflateRawSync(plain) : plain;
    // prettier-ignore
    const common = le([20, 2], [flags, 2], [deflate ? 8 : 0, 2], [0, 4], [crc32(plain), 4], [data.length, 4], [plain.length, 4], [name.length, 2], [0, 2]);
    const mode = content.target ? 0o120777 : 0o100644;
    index.push(le([0x02014b50, 4], [0x031e, 2]), common, Buffer.alloc(6), le([mode << 16, 4], [offset, 4]), name);
    locals.push(Buffer.concat([le([0x04034b50, 4]), common, name, data]));
    offset += locals.at(-1).length;
  }
  const directory = Buffer.concat(index);
  const count = [locals.length, 2];
  const end = le([0x06054b50, 4], [0, 4], count, count, [directory.length, 4], [offset, 4], [0, 2]);
  return Buffer.concat([...locals, directory, end]);
}

export async function multipart(files) {
  const form = new FormData();
  for (const [name, content] of Object.entries(files)) form.append("files", new Blob([content]), name);
  return Buffer.from(await new Response(form).arrayBuffer());
}

/** A replica over a folder or a store. It scans the store unasked only if `pollMs` is given. */
export async function replica(t, store, options = {}) {
  const settings = { workers: 0, pollMs: 0, writeToken: TOKEN, ...options };
  const opened = typeof store === "string" ? new FolderStore(store) : store;
  const service = createService(opened, options.log ?? pino({ level: "silent" }), settings);
  const app = await buildApp(service, settings);
  t.teardown(() => app.close());
  const get = (url, headers) => app.inject({ url, headers });
  const send = (method, id, payload, headers) =>
    app.inject({ method, url: `/v1/grids/${id}`, payload, headers: { ...AUTH, ...headers } });
  return {
    app,
    service,
    get,
    put: (id, payload, headers) => send("PUT", id, payload, headers),
    remove: (id, headers) => send("DELETE", id, undefined, headers),
    upload: async (id, area) => (await send("PUT", id, await tar(flatGrid(area)))).json().revision,
    /** The area of a `flatGrid`, or the status of the refusal. */
    async area(id, revision) {
      const reply = await get(
        `/v1/grids/${id}/irfs/aeff?zenith=30&method=linear${revision ? `&revision=${revision}` : ""}`,
      );
      return reply.statusCode === 200 ? Math.round(reply.json().values[5][0]) : `status ${reply.statusCode}`;
    },
    async metric(name) {
      const line = (await get("/metrics", AUTH)).body.split("\n").find((each) => each.startsWith(`irfserve_${name} `));
      return Number(line?.split(" ").at(-1));
    },
  };
}

/** Wait for `read` to give `expected`, and assert that it does. */
export async function eventually(t, read, expected, message) {
  const deadline = Date.now() + 20_000;
  while ((await read()) !== expected && Date.now() < deadline) await sleep(20);
  t.equal(await read(), expected, message);
}
