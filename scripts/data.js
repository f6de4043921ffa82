// `npm run data`: fetches the real files of test/data-sources.yaml.
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { DATA, SHARED_DATA } from "../test/support/data-folder.js";
import { fetchData } from "./fetch-data.js";

try {
  const sources = parse(readFileSync(new URL("../test/data-sources.yaml", import.meta.url), "utf8"));
  const origin = process.env.IRFSERVE_DATA_MIRROR || "https://raw.githubusercontent.com";
  const fetched = DATA === SHARED_DATA ? 0 : await fetchData(sources, origin, DATA);
  console.log(`The real files are in ${DATA}; ${fetched} were fetched.`);
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
