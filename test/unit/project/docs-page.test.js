import t from "tap";
import { parse } from "yaml";
import { testApp } from "../../support/app.js";

const { get } = await testApp(t);

t.test("every file that the page names is served, with or without a closing slash", async (t) => {
  for (const path of ["/docs", "/docs/", "/docs?next=/"]) {
    const links = [...(await get(path)).body.matchAll(/(?:src|href)="(.*?)"/g)];
    t.equal(links.length, 4);
    for (const [, link] of links)
      t.equal((await get(new URL(link, `http://host${path}`).pathname)).statusCode, 200, link);
  }
});

t.test("the document is there as JSON and YAML", async (t) => {
  const document = (await get("/openapi.json")).json();
  t.strictSame((await get("/docs/json")).json(), document);
  t.same(Object.keys(parse((await get("/docs/yaml")).body, { maxAliasCount: -1 }).paths), Object.keys(document.paths));
});

t.test("no other file is", async (t) => {
  for (const name of ["LICENSE", "..%2Findex.js"]) t.equal((await get(`/docs/static/${name}`)).statusCode, 404, name);
});
