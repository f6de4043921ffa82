/** The kinds of refusal. Each is the last part of a problem document's `type`. */
export type ErrorCode =
  | "invalid-parameter"
  | "invalid-file"
  | "invalid-grid"
  | "outside-grid"
  | "below-horizon"
  | "not-found"
  | "not-acceptable"
  | "too-large"
  | "unauthorized"
  | "forbidden"
  | "precondition-failed"
  | "rate-limited"
  | "storage-full"
  | "unavailable";

/** A refusal whose message is meant for the user. Any other error is a bug. */
export class IrfError extends Error {
  override readonly name = "IrfError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Plain data; becomes extra members of the problem document. */
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

/** Throw `error` again; if it is a refusal, with `place` before its message. */
export function rethrowWithin(place: string, error: unknown): never {
  throw error instanceof IrfError ? new IrfError(error.code, `${place}: ${error.message}`, error.details) : error;
}

/** Run `work`; a refusal from it gets `place` (a file, an HDU, a row) put before its message. */
export function within<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    rethrowWithin(place, error);
  }
}

/** Undefined if `work` refuses. Any other error is a bug, and is thrown. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof IrfError) return undefined;
    throw error;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
