import { destination, pino, type Level, type Logger } from "pino";

const BATCH_LINES = 64;
const BATCH_MS = 100;
/** The destination holds a whole batch until it is flushed, which at exit it does by itself, and at once. */
const HOLDING = { sync: false, minLength: 100_000, maxWrite: 200_000 };

/** A write for each line would cost as much as a small answer, and the destination copies all it holds for each new one. */
export function createLog(level: Level | "silent"): Logger {
  const out = destination(HOLDING);
  const lines: string[] = [];
  const handOver = (): void => void (lines.length && out.write(lines.splice(0).join("")));
  const flush = (): void => {
    handOver();
    out.flush();
  };
  const timer = setInterval(flush, BATCH_MS).unref();
  const end = (): void => {
    clearInterval(timer);
    handOver();
  };
  process.prependListener("exit", end).prependListener("beforeExit", end);
  return pino({ level }, { write: (line) => void (lines.push(line) >= BATCH_LINES && flush()) });
}
