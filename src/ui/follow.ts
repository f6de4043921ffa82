import { asProblem, Problem } from "./api.js";

interface Steps<Input, Result> {
  /** Is `aria-busy` while it lags behind. */
  element: Element;
  /** Its loads may take long, and it shows that itself. */
  slow?: boolean;
  load(input: Input, signal: AbortSignal): Promise<Result>;
  show(result: Result, input: Input): void;
  fail(problem: Problem, input: Input): void;
}

export interface Follower<Input> {
  (input: Input): void;
  /** Abandons the load under way, so that the service stops working on it. */
  stop(): void;
}

/** How long an outdated load may go on. Were it abandoned at once, a drag would show nothing until it ended. */
const PATIENCE_MILLISECONDS = 1000;

/** After this the old figures give way to a message. An answer that still comes is shown. */
const OVERDUE_MILLISECONDS = 8000;
const OVERDUE = new Problem(
  0,
  "The service does not answer",
  `no reply for ${OVERDUE_MILLISECONDS / 1000} s; still waiting`,
);

const busy = new Set<() => void>();

export function stopAllLoads(): void {
  for (const stop of busy) stop();
}

/**
 * Keeps a view in step with an input that changes faster than answers come, as in a drag. One load is under way at a
 * time and the newest input is next; those between are skipped, and so is one that is already shown.
 */
export function follow<Input, Result>(steps: Steps<Input, Result>): Follower<Input> {
  let next: { input: Input } | undefined;
  let shown: string | undefined;
  let running: { key: string; controller: AbortController; impatience?: number; overdue?: boolean } | undefined;

  function stop(): void {
    next = undefined;
    running?.controller.abort();
  }

  async function run(): Promise<void> {
    busy.add(stop);
    while (next) {
      const { input } = next;
      next = undefined;
      const key = JSON.stringify(input);
      if (key === shown) continue;
      const controller = new AbortController();
      const load: typeof running = (running = { key, controller });
      const warn = (): void => {
        load.overdue = true;
        steps.fail(OVERDUE, input);
      };
      const watch = steps.slow ? undefined : window.setTimeout(warn, OVERDUE_MILLISECONDS);
      steps.element.setAttribute("aria-busy", "true");
      shown = undefined;
      try {
        const result = await steps.load(input, controller.signal);
        controller.signal.throwIfAborted();
        steps.show(result, input);
        shown = key;
      } catch (error) {
        if (!controller.signal.aborted) steps.fail(asProblem(error), input);
        // A load may be several requests, of which the others are of no use any more.
        controller.abort();
      }
      clearTimeout(load.impatience);
      clearTimeout(watch);
    }
    steps.element.setAttribute("aria-busy", "false");
    running = undefined;
    busy.delete(stop);
  }

  function take(input: Input): void {
    next = { input };
    if (!running) return void run();
    const { key, controller, overdue } = running;
    if (overdue) controller.abort();
    else if (key !== JSON.stringify(input))
      running.impatience ??= window.setTimeout(() => controller.abort(), PATIENCE_MILLISECONDS);
  }
  return Object.assign(take, { stop });
}
