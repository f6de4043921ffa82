// Long work can be stopped where it calls `checkpoint`.

/** Whoever ran the work has stopped it. It is no refusal, so it must not become a run's fault or a missing value. */
export class Stopped extends Error {}

let mustStop: (() => boolean) | undefined;

/** For each turn of a long loop. Throws `Stopped`, so nothing shared may be half-written at the call. */
export function checkpoint(): void {
  if (mustStop?.()) throw new Stopped();
}

/** What this thread's checkpoints ask, from here on. */
export function stopWhen(condition: (() => boolean) | undefined): void {
  mustStop = condition;
}

/** The result of `work`, or undefined if it passes a checkpoint after `milliseconds`. */
export function ifQuick<T>(milliseconds: number, work: () => T): T | undefined {
  const [outer, deadline] = [mustStop, performance.now() + milliseconds];
  mustStop = () => performance.now() > deadline;
  try {
    return work();
  } catch (error) {
    if (error instanceof Stopped) return undefined;
    throw error;
  } finally {
    mustStop = outer;
  }
}
