import { asProblem, type Problem } from "./api.js";

interface Steps<Input, Result> {
  /** Is `aria-busy` while it lags behind. */
  element: Element;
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
  let running: { key: string; controller: AbortController; impatience?: number } | undefined;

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
      running = { key, controller };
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
      clearTimeout(running.impatience);
    }
    steps.element.setAttribute("aria-busy", "false");
    running = undefined;
    busy.delete(stop);
  }

  function take(input: Input): void {
    next = { input };
    if (!running) return void run();
    const { key, controller } = running;
    if (key !== JSON.stringify(input))
      running.impatience ??= window.setTimeout(() => controller.abort(), PATIENCE_MILLISECONDS);
  }
  return Object.assign(take, { stop });
}
