// `npm run bench` runs the parts below in turn; `npm run bench -- soak scale` just those named. docs/benchmarks.md has the results.
import { cpus } from "node:os";
import { hasData } from "./support/setup.js";

const USUAL = ["speed", "questions", "planning", "throughput", "responsiveness", "scale", "startup"];
const KNOWN = [...USUAL, "release", "soak", "runs", "trust", "accuracy"];

const parts = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = parts.find((part) => !KNOWN.includes(part));
if (unknown) throw new Error(`"${unknown}" is none of ${KNOWN.join(", ")}`);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
if (!hasData) console.log("The real IRF files are missing (npm run data), so only the demo grid is timed.");
for (const part of parts) await (await import(`./${part}.js`)).default();
