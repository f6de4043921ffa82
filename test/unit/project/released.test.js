// The two promises of docs/architecture.md, against what test/released/record.js took from each release.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import t from "tap";
import { gather, KINDS } from "../../released/facts.js";
import { readStore } from "../../released/stored.js";
import { writeFolder } from "../../support/grids.js";
import { startServer } from "../../support/process.js";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const RECORDS = join(ROOT, "test/released");
const releases = readdirSync(RECORDS).filter((name) => /^\d/.test(name));
const recorded = (release, name) => JSON.parse(readFileSync(join(RECORDS, release, `${name}.json`), "utf8"));

t.ok(releases.length);

for (const [kind, facts] of Object.entries(KINDS)) {
  t.test(`the released ${kind} are all there`, async (t) => {
    const today = await gather(facts(ROOT, t));
    for (const release of releases) {
      const lost = Object.entries(recorded(release, kind)).flatMap(([subject, promised]) =>
        promised.filter((fact) => !today[subject]?.includes(fact)).map((fact) => `${subject} ${fact}`),
      );
      t.same(lost, [], release);
    }
  });
}

for (const release of releases) {
  t.test(`a store written by ${release} opens whole`, async (t) => {
    const store = writeFolder(t);
    cpSync(join(RECORDS, release, "store"), store, { recursive: true });
    const server = await startServer(["--grids", store, "--workers", "0"]);
    const ids = Object.keys(recorded(release, "revisions")).filter((id) => id !== "catalogue");
    const { found, values } = await readStore(server.url, ids).finally(() => server.stop());
    t.strictSame(JSON.parse(JSON.stringify(found)), recorded(release, "revisions"));
    for (const [path, expected] of Object.entries(recorded(release, "values"))) {
      // A few float32 steps of the table's largest value.
      const tolerance = 1e-6 * Math.max(...expected);
      const same = values[path].every((value, k) => Math.abs(value - expected[k]) <= tolerance);
      t.ok(same && values[path].length === expected.length, path);
    }
  });
}
