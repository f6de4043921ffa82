import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A copy beside the checkout, which several checkouts can share. It is only ever read. */
export const SHARED_DATA = fromRoot("../shared/data");

/** Where the real files are, or will be after `npm run data`. */
export const DATA = resolve(
  process.env.IRFSERVE_TEST_DATA || (existsSync(SHARED_DATA) ? SHARED_DATA : fromRoot(".data")),
);
