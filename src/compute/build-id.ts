import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";

const ROOT = new URL("../", import.meta.url);

let known: string | undefined;

/** A hash of the running code. Part of every ETag, so that replicas agree on them and an upgrade that changes a number changes them. */
export function buildId(): string {
  if (known) return known;
  const hash = createHash("sha256");
  const names = readdirSync(ROOT, { recursive: true, encoding: "utf8" }).filter(
    (name) => name.endsWith(".js") && !name.startsWith("ui"),
  );
  for (const name of names.sort()) hash.update(readFileSync(new URL(name, ROOT)));
  return (known = hash.digest("hex"));
}
