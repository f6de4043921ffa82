import { IrfError } from "../../base/errors.js";
import { extent, indices, sum } from "../../base/numbers.js";
import { warning, type Warning } from "../../base/warnings.js";
import type { Axis } from "../axis.js";
import { AXIS_COLUMNS } from "../classes.js";
import { shapeOf } from "../irf.js";

/** For each stored dimension, the fastest first, the index of its axis. */
type Order = number[];

function permutations(items: number[]): Order[] {
  return items.length < 2
    ? [items]
    : items.flatMap((first) => permutations(items.filter((item) => item !== first)).map((rest) => [first, ...rest]));
}

function orderFromCref(axes: Axis[], cref: string): Order {
  const order = cref
    .replace(/[()\s]/g, "")
    .toUpperCase()
    .split(",")
    // V2DL3 lists a King profile's parameters as if they were an axis.
    .filter((entry) => entry !== "GAMMA:SIGMA")
    .map((entry) => {
      const stem = entry.replace(/(_LO)?(:.*)?$/, "");
      return axes.findIndex((axis) => AXIS_COLUMNS[axis.name].includes(stem));
    });
  if (String(order.toSorted()) !== String(indices(axes.length)))
    throw new IrfError("invalid-file", `CREF "${cref}" does not name each of the table's axes once`);
  return order;
}

/**
 * The order in which a column stores its axes. CREF decides, unless the lengths allow just one other order; else TDIM, where
 * GADF's recommended order wins whenever it fits. `assumed` says what had to be taken on trust.
 */
export function storedOrder(
  axes: Axis[],
  tdim: number[] | undefined,
  cref: string,
): { order: Order; assumed?: Warning } {
  const lengths = shapeOf(axes);
  // Axes of length 1 can stand anywhere, or be left out, without moving a value.
  const long = (order: Order): Order => order.filter((axis) => lengths[axis] > 1);
  const stated = tdim?.filter((length) => length !== 1);
  const flat = !stated || (stated.length === 1 && long(indices(axes.length)).length > 1);
  const fits = (order: Order): boolean => flat || String(long(order).map((axis) => lengths[axis])) === String(stated);
  const sizes = axes.map((axis) => `${axis.name} ${axis.lo.length}`).join(", ");

  const recommended = indices(axes.length);
  const possible = permutations(recommended).filter(fits);
  const unique = new Set(possible.map((order) => String(long(order)))).size === 1;
  if (cref) {
    const order = orderFromCref(axes, cref);
    if (fits(order)) return { order };
    const conflict = `TDIM (${String(tdim)}) contradicts CREF "${cref}"`;
    if (!unique) throw new IrfError("invalid-file", `${conflict}, whose axes have these lengths: ${sizes}`);
    const names = possible[0].map((axis) => axes[axis].name).join(", ");
    return {
      order: possible[0],
      assumed: warning("converted", `${conflict}; read as (${names}), the only order that fits the axes' lengths`),
    };
  }
  if (fits(recommended)) {
    const open = flat && long(recommended).length > 1;
    return {
      order: recommended,
      assumed: open
        ? warning("assumed-layout", "neither TDIM nor CREF gives the axis order; took the one that GADF recommends")
        : undefined,
    };
  }
  if (!possible.length) throw new IrfError("invalid-file", `TDIM (${String(tdim)}) does not match the axes (${sizes})`);
  if (unique) return { order: possible[0] };
  const reversed = recommended.toReversed();
  if (axes[1].name === "fov_lon" && fits(reversed)) {
    return {
      order: reversed,
      assumed: warning(
        "assumed-layout",
        "no CREF tells DETX from DETY; read as (DETY, DETX, ENERG), as gammapy reads it",
      ),
    };
  }
  throw new IrfError(
    "invalid-file",
    `the axis order is ambiguous: TDIM (${String(tdim)}) fits the axes (${sizes}) in several ways; add a CREF keyword`,
  );
}

/**
 * Whether a square table of rates, shape (size, size), has energy as its second dimension. A background per MeV falls
 * by far more over energy than over the field of view.
 */
export function fallsAlongSecond(rates: ArrayLike<number>, size: number): boolean {
  const fall = (step: number, across: number): number => {
    const totals = indices(size).map((i) => sum(indices(size).map((j) => rates[i * step + j * across] || 0)));
    const [least, most] = extent(totals.filter((total) => total > 0));
    return most / least;
  };
  return fall(size, 1) > fall(1, size);
}
