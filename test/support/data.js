// The public IRF files. They are not part of the project; docs/testing.md says where they come from.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DATA } from "./data-folder.js";

export { DATA };

const present = existsSync(join(DATA, "ctao-prod5"));
if (!present && process.env.IRFSERVE_TEST_ALL)
  throw new Error(`the real IRF files must be in ${DATA}; \`npm run data\` fetches them`);

/** Options for a test that reads them: `t.test(name, needsData, ...)`. */
export const needsData = present ? {} : { skip: "needs the real IRF files (npm run data)" };

export const readData = (name) => readFileSync(join(DATA, name));
export const listData = (folder) => readdirSync(join(DATA, folder)).map((name) => `${folder}/${name}`);

export const prod5 = (zenith, azimuth = "Average") =>
  `ctao-prod5/Prod5-North-${zenith}deg-${azimuth}Az-4LSTs09MSTs.180000s-v0.1.fits.gz`;
export const hessRun = (id) => `hess-dl3-dr1/data/hess_dl3_dr1_obs_id_0${id}.fits.gz`;

/** Real files by their base names, ready for `filesInMemory` or `writeFolder`. */
export const dataFiles = (names) => Object.fromEntries(names.map((name) => [name.split("/").at(-1), readData(name)]));
