// A run's events may be split into types, each with IRFs of its own.
import { IrfError } from "../base/errors.js";
import { parseDecimal } from "../base/numbers.js";
import { listed } from "../base/text.js";
import type { Header } from "../fits/header.js";

export const EVENT_TYPE_PARAMETER = {
  event_type: {
    type: "string",
    minLength: 1,
    maxLength: 80,
    description: "For a run with several event types: the EVENT_TYPE to take.",
  },
} as const;

/** The names of the column, or keyword, that holds one. */
export const EVENT_TYPE_NAMES = ["EVENT_TYPE", "EVT_TYPE", "EV_TYPE", "EVTYPE"];

/** "01" and "1.0" are "1", and letter case does not count. Undefined for none. */
export function toEventType(text: string | undefined): string | undefined {
  const trimmed = text?.trim();
  return trimmed ? String(parseDecimal(trimmed) ?? trimmed.toLowerCase()) : undefined;
}

export function eventTypeIn(header: Header): string | undefined {
  return toEventType(EVENT_TYPE_NAMES.map((key) => header.text(key)).find(Boolean));
}

/** Each once, in their order. */
export function distinctTypes(types: readonly (string | undefined)[]): string[] {
  return [...new Set(types.flatMap((type) => type ?? []))];
}

export function lacksEventType(owner: string, asked: string, types: readonly string[]): IrfError {
  const has = types.length ? `it has ${listed(types)}` : "it states none";
  return new IrfError("not-found", `${owner} has no event type ${asked}; ${has}`);
}
