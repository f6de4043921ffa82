import { IrfError } from "../../base/errors.js";

/** For what a file can do without: a keyword that is unreadable or ambiguous states nothing. */
export function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof IrfError) return undefined;
    throw error;
  }
}
