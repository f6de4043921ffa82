// A plan as it comes: a head, a line for each target, and the ranking.
import type { PlanHead, PlanTarget } from "../../api/planning.js";
import { Problem, request } from "../api.js";

export interface Plan<Row> {
  head: PlanHead;
  /** In the list's order. */
  rows: Row[];
  /** Indices into `rows`, the best first. Rows with an error are not among them. */
  ranking: number[];
}

interface Listener<Row> {
  /** What to keep of a target: a year of windows for a long list would not fit in memory. */
  condense(target: PlanTarget): Row;
  progress(done: number, count: number): void;
}

async function* linesOf({ body }: Response): AsyncGenerator<string> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    // A connection that breaks is an answer that ends early.
    const { value } = (await reader?.read().catch(() => undefined)) ?? {};
    if (value === undefined) return;
    const lines = (rest + value).split("\n");
    rest = lines.pop() ?? "";
    yield* lines;
  }
}

export async function readPlan<Row>(
  url: string,
  list: string,
  signal: AbortSignal,
  listener: Listener<Row>,
): Promise<Plan<Row>> {
  const reply = await request(url, { method: "POST", body: list, headers: { "content-type": "text/csv" }, signal });
  const rows: Row[] = [];
  let head: PlanHead | undefined;
  for await (const line of linesOf(reply)) {
    if (head) {
      const entry = JSON.parse(line) as PlanTarget | { ranking: number[] };
      if ("ranking" in entry) return { head, rows, ranking: entry.ranking };
      rows.push(listener.condense(entry));
    } else {
      head = JSON.parse(line) as PlanHead;
    }
    listener.progress(rows.length, head.count);
  }
  throw new Problem(0, "The plan broke off", `the service stopped answering after ${rows.length} of the targets`);
}
