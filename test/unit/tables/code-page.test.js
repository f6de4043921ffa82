import t from "tap";
import { testApp } from "../../support/app.js";
import { post } from "../../support/runs.js";

const { app } = await testApp(t);
const LIST = "name,ra,dec,time\nCañada,83.633,22.014,2025-01-01T22:00Z\n";

for (const route of ["runs", "groups?values=name", "plan?start=2025-01-01&stop=2025-01-02"]) {
  t.test(`${route} says when a list's code page was guessed`, async (t) => {
    const said = async (encoding) =>
      (await post(app, `/v1/grids/demo/${route}`, Buffer.from(LIST, encoding))).json().warnings.join();
    t.match(await said("latin1"), /the list is not UTF-8/);
    t.notMatch(await said("utf8"), /UTF-8/);
  });
}
