// One GADF data store: its two indexes, and the runs that they describe.
import { IrfError, within } from "../base/errors.js";
import { listed } from "../base/text.js";
import type { Card } from "../fits/header.js";
import { parseFits, type Hdu } from "../fits/read.js";
import { writeFits } from "../fits/write.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { COMPONENTS, type Component } from "../irf/classes.js";
import { readIrfs, type IrfFile } from "../irf/gadf/read.js";
import { dl3Observation, hduBytes } from "../runs/dl3.js";
import { readHduIndex, type HduEntry } from "../runs/hdu-index.js";
import { columnsNamed, quantityIn } from "../runs/list-cells.js";
import { faultOf, type Observation, type ObsId } from "../runs/observation.js";
import { observationReader, readObservations } from "../runs/observations.js";
import { inCone, overlaps, rangeTest, type RunCriteria } from "../runs/select.js";
import { goodTime } from "../time/gti.js";
import type { WholeTable } from "../tables/read.js";
import { RunFiles, type Root } from "./run-files.js";

export interface StoreCriteria extends RunCriteria {
  /** Whether all of the run's files are there. */
  available?: boolean;
}

const NO_AXES: readonly GridAxis[] = [];
const EMPTY = new Uint8Array();
/** In s: a float32 ONTIME agrees with the span of a run without gaps to this. */
const SAME_DURATION = 1;

export class DataStore {
  /** Each run's index in `table.rows`, in the table's order. */
  private readonly rows = new Map<number, number>();
  /** What the index alone says of each of its rows. */
  readonly indexed: Observation[];
  private readonly entries: Map<ObsId, HduEntry[]>;
  private readonly files: RunFiles;
  /** The headers and GTIs of the event files that have been read; the index is reloaded when it changes. */
  private readonly eventHeads = new Map<number, Hdu[]>();
  private readonly readers = new WeakMap<readonly GridAxis[], (index: number) => Observation>();
  readonly warnings: string[] = [];

  constructor(
    readonly name: string,
    roots: readonly Root[],
    /** The observation index. */
    readonly table: WholeTable,
    hduIndex: WholeTable,
  ) {
    this.entries = within("the HDU index", () => readHduIndex(hduIndex));
    this.files = new RunFiles(roots, hduIndex.meta.text("BASE_DIR"));
    this.indexed = readObservations(table);
    const skipped: number[] = [];
    this.indexed.forEach(({ obsId }, index) => {
      if (typeof obsId === "number" && !this.rows.has(obsId)) this.rows.set(obsId, index);
      else skipped.push(table.rows[index].rowNumber);
    });
    if (skipped.length)
      this.warnings.push(`the observation index repeats or lacks an OBS_ID in row ${listed(skipped)}; left out`);
  }

  get runCount(): number {
    return this.rows.size;
  }

  /** The run's index in `table.rows`. */
  rowOf(obsId: number): number {
    const row = this.rows.get(obsId);
    if (row !== undefined) return row;
    throw new IrfError(
      "not-found",
      `the data store "${this.name}" has no run ${obsId}; it has ${listed([...this.rows.keys()])}`,
    );
  }

  private entriesOf(obsId: number, types: readonly string[]): HduEntry[] {
    return (this.entries.get(obsId) ?? []).filter(({ type }) => types.includes(type));
  }

  /** The IRF components that the HDU index lists for a run. */
  components(obsId: number): Component[] {
    return COMPONENTS.filter((component) => this.entriesOf(obsId, [component]).length);
  }

  private async areThere(entries: readonly HduEntry[]): Promise<boolean> {
    for (const entry of new Map(entries.map((one) => [`${one.folder}/${one.file}`, one])).values())
      if (!(await this.files.locate(entry))) return false;
    return entries.length > 0;
  }

  isAvailable(obsId: number): Promise<boolean> {
    return this.areThere(this.entries.get(obsId) ?? []);
  }

  /** OBS_IDs: in the order asked for, else in that of the index. An ID that is asked for and unknown is refused. */
  async select({ obsIds, cone, ranges = [], available, ...times }: StoreCriteria = {}): Promise<number[]> {
    const tests = ranges.map((range) => rangeTest(this.table, range));
    const chosen: number[] = [];
    for (const obsId of new Set(obsIds ?? this.rows.keys())) {
      const row = this.rowOf(obsId);
      if (!tests.every((test) => test(this.table.rows[row]))) continue;
      const timed = times.start !== undefined || times.stop !== undefined;
      const { target, gtis } = this.indexed[row];
      const run = (cone && !target) || (timed && !gtis) ? await this.observation(obsId) : this.indexed[row];
      if ((cone && !inCone(run, cone)) || (timed && !overlaps(run, times))) continue;
      if (available === undefined || available === (await this.isAvailable(obsId))) chosen.push(obsId);
    }
    return chosen;
  }

  /** Reading event files is slow, so it is left out where the index shows a run without gaps and has all its conditions. */
  private needsEvents(run: Observation, row: number, axes: readonly GridAxis[]): boolean {
    const ontime = quantityIn(this.table.rows[row], columnsNamed(this.table, ["ONTIME"]), "s");
    const whole = run.gtis && ontime !== undefined && Math.abs(goodTime(run.gtis) - ontime) <= SAME_DURATION;
    return !whole || !run.target || axes.some(({ name }) => name !== "b_delta" && !(name in run.stated));
  }

  private async eventHead(obsId: number): Promise<Hdu[] | undefined> {
    const known = this.eventHeads.get(obsId);
    const entries = this.entriesOf(obsId, ["events", "gti"]);
    if (known || !entries.some(({ type }) => type === "events") || !(await this.areThere(entries))) return known;
    const hdus = (await this.files.read(entries)).map((hdu, k) => {
      const name = entries[k].type.toUpperCase();
      return { ...hdu, name, bytes: EMPTY, data: name === "GTI" ? new Uint8Array(hdu.data) : EMPTY };
    });
    const head = [...parseFits(writeFits([])), ...hdus];
    this.eventHeads.set(obsId, head);
    return head;
  }

  /** A run as its index row describes it, completed from its event file. What cannot be read is the run's `fault`. */
  async observation(obsId: number, axes: readonly GridAxis[] = NO_AXES): Promise<Observation> {
    try {
      const index = this.rowOf(obsId);
      const read = this.readers.get(axes) ?? observationReader(this.table, { axes });
      this.readers.set(axes, read);
      const run = { ...read(index), row: undefined };
      const head = !run.fault && this.needsEvents(run, index, axes) ? await this.eventHead(obsId) : undefined;
      if (!head) return run;
      const own = dl3Observation(head, axes);
      return {
        obsId,
        target: own.target ?? run.target,
        gtis: own.gtis ?? run.gtis,
        timeFault: own.timeFault ?? run.timeFault,
        stated: { ...own.stated, ...run.stated },
        livetime: run.livetime ?? own.livetime,
        site: own.site ?? run.site,
      };
    } catch (error) {
      return { obsId, stated: {}, fault: faultOf(error) };
    }
  }

  /** A FITS file of the run's own IRF tables, byte for byte, after a primary header with these cards. */
  async irfFile(obsId: number, cards: readonly Card[] = []): Promise<Buffer> {
    this.rowOf(obsId);
    const entries = this.entriesOf(obsId, COMPONENTS);
    if (!entries.length) throw new IrfError("not-found", `the HDU index lists no IRF for run ${obsId}`);
    return Buffer.concat([writeFits([], [["OBS_ID", obsId], ...cards]), ...hduBytes(await this.files.read(entries))]);
  }

  /** The run's own IRFs, read as templates are. */
  async irfs(obsId: number): Promise<IrfFile> {
    return readIrfs(parseFits(await this.irfFile(obsId)));
  }
}
