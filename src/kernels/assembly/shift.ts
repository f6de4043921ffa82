// Where a template is read for each energy bin, when its response is moved along ln E.
import { get, set } from "./arrays";

export let energies: i32 = 0;
/** Float64 arrays of shape (energies): ln E, and the step to the next bin's, which is infinite after the last. */
let logEnergy: usize = 0;
export let steps: usize = 0;
/** What `findShiftedBins` finds, shape (energies): read `share` (float64) of the way from the bin `lower` (int32) to the next. */
export let shares: usize = 0;
export let lowers: usize = 0;

export function sharesAt(): usize {
  return shares;
}

export function lowersAt(): usize {
  return lowers;
}

/** For each bin and one more: ln E, the step, the share and the lower bin. */
export const ENERGY_WORK_BYTES: usize = 4 * sizeof<f64>();

/** `work` has room for `ENERGY_WORK_BYTES` × (count + 1), and begins with ln E. */
export function setEnergies(work: usize, count: i32): void {
  const size = (<usize>(count + 1)) << 3;
  energies = count;
  logEnergy = work;
  steps = work + size;
  shares = steps + size;
  lowers = shares + size;
  set(logEnergy, count, Infinity);
  for (let bin = 0; bin < count; bin++) set(steps, bin, get(logEnergy, bin + 1) - get(logEnergy, bin));
}

/** Read at ln E + `shift`, held at the ends. From ln E = `fadeFrom` to the table's top, the shift falls to none. */
export function findShiftedBins(shift: f64, fadeFrom: f64): void {
  const logs = logEnergy;
  const toStep = steps - logs;
  const toShare = shares - logs;
  const top = get(logs, energies - 1);
  const fading = 1 / max(top - fadeFrom, 1e-9);
  const bottom = f64x2.splat(load<f64>(logs));
  const zero = f64x2.splat(0);
  const end = logs + ((<usize>energies) << 3);
  if (energies < 3) shift = 0;
  for (let from = logs; from < end; from += 16) {
    const own = v128.load(from);
    const faded = f64x2.mul(f64x2.pmax(zero, f64x2.sub(own, f64x2.splat(fadeFrom))), f64x2.splat(fading));
    const moved = f64x2.add(own, f64x2.mul(f64x2.splat(shift), f64x2.sub(f64x2.splat(1), f64x2.mul(faded, faded))));
    v128.store(from + toShare, f64x2.pmin(f64x2.splat(top), f64x2.pmax(bottom, moved)));
  }
  let below = logs;
  for (let from = logs, lower = lowers; from < end; from += 8, lower += 4) {
    const at = load<f64>(from + toShare);
    // Most often the position moves on by one bin.
    if (load<f64>(below, 8) <= at) {
      do below += 8;
      while (load<f64>(below, 8) <= at);
    } else {
      while (load<f64>(below) > at) below -= 8;
    }
    store<u32>(lower, (below - logs) >> 3);
    store<f64>(from + toShare, (at - load<f64>(below)) / load<f64>(below + toStep));
  }
}
