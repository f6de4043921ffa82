// Refusals that the derived quantities share.
import { IrfError } from "../../base/errors.js";
import { CLASSES, type Component } from "../classes.js";
import type { Irf } from "../irf.js";

export function requireThat(holds: boolean, message: string): asserts holds {
  if (!holds) throw new IrfError("invalid-parameter", message);
}

export function requireKind(irf: Irf, component: Component): void {
  requireThat(CLASSES[irf.class].component === component, `this needs the ${component}, not a ${irf.class}`);
}

export function requireFraction(name: string, value: number): void {
  requireThat(value > 0 && value < 1, `${name} must lie between 0 and 1, such as 0.68, not ${value}`);
}

export function requirePositive(name: string, value: number): void {
  // Inner loops call this, so the message is made only when it is needed.
  if (!(value > 0 && value < Infinity))
    throw new IrfError("invalid-parameter", `${name} must be a finite number above 0, not ${value}`);
}
