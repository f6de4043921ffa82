import type { Grid } from "../grid/grid.js";
import { collectGarbage } from "../compute/collect-garbage.js";
import { sizeOfGrid } from "./grid-size.js";

/** A collection pauses the event loop for some milliseconds, so it waits until there is this much to gain. */
const WORTH_COLLECTING = 16 * 1024 * 1024;

interface Resident {
  grid: Grid;
  bytes: number;
  used: number;
}

/** The grids in memory. The least recently used make room; one that alone exceeds the budget is kept, alone. */
export class ResidentGrids {
  bytes = 0;
  evictions = 0;
  private readonly grids = new Map<string, Resident>();
  private clock = 0;
  private garbage = 0;

  constructor(
    private readonly budget: number,
    private readonly onRelease: () => void,
    /** How many threads may hold each grid. */
    private readonly threads = 1,
  ) {}

  get count(): number {
    return this.grids.size;
  }

  has(key: string): boolean {
    return this.grids.has(key);
  }

  get(key: string): Grid | undefined {
    const resident = this.grids.get(key);
    if (resident) resident.used = ++this.clock;
    return resident?.grid;
  }

  /** Only a grid that is `wanted` pushes others out. */
  add(key: string, grid: Grid, wanted: boolean): void {
    if (this.grids.has(key)) return;
    const { shared, perThread } = sizeOfGrid(grid);
    const bytes = shared + this.threads * perThread;
    if (!wanted && this.bytes + bytes > this.budget) return this.discard(bytes);
    for (const [oldest] of [...this.grids].sort(([, a], [, b]) => a.used - b.used)) {
      if (this.bytes + bytes <= this.budget) break;
      this.drop(oldest);
      this.evictions++;
    }
    this.grids.set(key, { grid, bytes, used: ++this.clock });
    this.bytes += bytes;
  }

  private drop(key: string): void {
    const resident = this.grids.get(key);
    if (!resident) return;
    this.grids.delete(key);
    this.bytes -= resident.bytes;
    this.onRelease();
    this.discard(resident.bytes);
  }

  private discard(bytes: number): void {
    this.garbage += bytes;
    if (this.garbage < WORTH_COLLECTING) return;
    this.garbage = 0;
    // Once the callers have let go of the grid as well.
    setImmediate(collectGarbage);
  }

  keepOnly(keys: ReadonlySet<string>): void {
    for (const key of this.grids.keys()) if (!keys.has(key)) this.drop(key);
  }
}
