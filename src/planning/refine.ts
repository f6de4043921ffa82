// Interpolation between nodes that are costly to make, and may not exist.

/** In ln. Between neighbours that differ by less, a response keeps within about 1% of a power law. */
const STEEPEST = 0.25;

export interface Halvings {
  /** How often a cell is halved at most where its ends differ much, and where one has no node. */
  steep: number;
  border: number;
}

/** Geometric, unless one is 0. One that is not known is left out. */
function mix(a: number, b: number, share: number): number {
  if (a > 0 && b > 0) return a * Math.exp(share * Math.log(b / a));
  return Number.isNaN(a) ? b : Number.isNaN(b) ? a : a + share * (b - a);
}

const RATIO = Math.exp(STEEPEST);
const isSteep = (a: number, b: number): boolean => a > RATIO * b || b > RATIO * a;

/**
 * The value `share` of the way from `cell` to `cell + 1`. `valueAt` is asked at those two and, where that is not enough,
 * at halves of halves towards the place. It gives undefined where there is no node, and so does this if it finds none.
 */
export function refined(
  valueAt: (place: number) => number | undefined,
  cell: number,
  share: number,
  { steep, border }: Halvings,
): number | undefined {
  const place = cell + share;
  let low = cell;
  let width = 1;
  let below = valueAt(low);
  let above = valueAt(low + 1);
  for (let depth = 0; ; depth++) {
    if (below === undefined || above === undefined) {
      if (depth >= border) return below ?? above;
    } else if (depth >= steep || !isSteep(below, above)) return mix(below, above, (place - low) / width);
    width /= 2;
    if (place < low + width) above = valueAt(low + width);
    else below = valueAt((low += width));
  }
}
