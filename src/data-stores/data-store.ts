// One GADF data store: its two indexes, and the runs that they describe.
import { IrfError } from "../base/errors.js";
import { mapPaced, pace } from "../base/turns.js";
import { warning, type Warning } from "../base/warnings.js";
import { padded } from "../fits/header.js";
import { parseFits, type Hdu } from "../fits/read.js";
import { writeFits } from "../fits/write.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { COMPONENTS, type Component } from "../irf/classes.js";
import { classifyHdu, isOfKind } from "../irf/gadf/classify.js";
import { readIrfs, type IrfFile } from "../irf/gadf/read.js";
import { toEventType } from "../runs/event-types.js";
import { dl3Observation } from "../runs/event-header.js";
import { ownEvents, type OwnEvents } from "../runs/run-head.js";
import type { HduEntry } from "../runs/hdu-index.js";
import { columnsNamed, quantityIn } from "../lists/cells.js";
import { faultOf, type Observation } from "../runs/observation.js";
import { observationReader } from "../lists/run-list.js";
import { inCone, overlaps, rangeTest, type RunCriteria } from "../runs/select.js";
import { goodTime } from "../time/gti.js";
import type { WholeTable } from "../tables/read.js";
import { RunFiles, type Root } from "./run-files.js";
import { RunIndex } from "./run-index.js";
import { ownAreaOf, type OwnArea } from "../runs/own-area.js";

export interface StoreCriteria extends RunCriteria {
  /** Whether all of the run's files are there. */
  available?: boolean;
  eventType?: string;
}

export interface OwnIrfs {
  hdus: Hdu[];
  /** What had to be chosen among several. */
  warnings: Warning[];
  /** Without data. Only beside a BKG_3D, whose orientation it tells. */
  events?: Hdu;
}

/** The EVENTS header and the GTIs, as the HDUs of a file. */
interface EventHead {
  hdus: Hdu[];
  warnings: Warning[];
}

const NO_AXES: readonly GridAxis[] = [];
const EMPTY = new Uint8Array();
/** In s: a float32 ONTIME agrees with the span of a run without gaps to this. */
const SAME_DURATION = 1;

export class DataStore {
  /** The headers and GTIs of the event files that have been read; the index is reloaded when it changes. */
  private readonly eventHeads = new Map<string, EventHead>();
  private readonly ownAreas = new Map<string, OwnArea | undefined>();
  private readonly readers = new WeakMap<readonly GridAxis[], (index: number) => Observation>();
  readonly warnings: Warning[];

  private constructor(
    readonly name: string,
    /** The observation index. */
    readonly table: WholeTable,
    /** What the index alone says of each of its rows. */
    readonly indexed: Observation[],
    private readonly index: RunIndex,
    private readonly files: RunFiles,
  ) {
    this.warnings = index.warnings;
  }

  static async open(name: string, roots: readonly Root[], table: WholeTable, hduIndex: WholeTable): Promise<DataStore> {
    const read = observationReader(table);
    const indexed = await mapPaced(table.rows, (_, row) => read(row));
    const index = await RunIndex.read(
      name,
      table,
      indexed.map(({ obsId }) => obsId),
      hduIndex,
    );
    return new DataStore(name, table, indexed, index, new RunFiles(roots, hduIndex.meta.text("BASE_DIR")));
  }

  get runCount(): number {
    return this.index.obsIds.length;
  }

  /** The run's index in `table.rows`. Without `eventType`, here and below, the run's first one is taken. */
  rowOf(obsId: number, eventType?: string): number {
    return this.index.run(obsId, eventType).row;
  }

  /** Those that the indexes state. */
  eventTypes(obsId: number): string[] {
    return this.index.eventTypes(obsId);
  }

  private entriesOf(obsId: number, types: readonly string[], eventType?: string): HduEntry[] {
    return this.index.run(obsId, eventType).entries.filter(({ type }) => types.includes(type));
  }

  /** The IRF components that the HDU index lists for a run. */
  components(obsId: number, eventType?: string): Component[] {
    return COMPONENTS.filter((component) => this.entriesOf(obsId, [component], eventType).length);
  }

  private async areThere(entries: readonly HduEntry[]): Promise<boolean> {
    for (const entry of new Map(entries.map((one) => [`${one.folder}/${one.file}`, one])).values())
      if (!(await this.files.locate(entry))) return false;
    return entries.length > 0;
  }

  isAvailable(obsId: number, eventType?: string): Promise<boolean> {
    return this.areThere(this.index.run(obsId, eventType).entries);
  }

  /** OBS_IDs: in the order asked for, else in that of the index. An ID that is asked for and unknown is refused. */
  async select({ obsIds, cone, ranges = [], available, eventType, ...times }: StoreCriteria = {}): Promise<number[]> {
    const tests = ranges.map((range) => rangeTest(this.table, range));
    const chosen: number[] = [];
    for (const obsId of new Set(obsIds ?? this.index.runsOfType(eventType))) {
      await pace();
      const row = this.rowOf(obsId, eventType);
      if (!tests.every((test) => test(this.table.rows[row]))) continue;
      const timed = times.start !== undefined || times.stop !== undefined;
      const { target, gtis } = this.indexed[row];
      const run =
        (cone && !target) || (timed && !gtis) ? await this.observation(obsId, NO_AXES, eventType) : this.indexed[row];
      if ((cone && !inCone(run, cone)) || (timed && !overlaps(run, times))) continue;
      if (available === undefined || available === (await this.isAvailable(obsId, eventType))) chosen.push(obsId);
    }
    return chosen;
  }

  /** Reading event files is slow, so it is left out where the index shows a run without gaps and has all its conditions. */
  private needsEvents(run: Observation, row: number, axes: readonly GridAxis[]): boolean {
    const ontime = quantityIn(this.table.rows[row], columnsNamed(this.table, ["ONTIME"]), "s");
    const whole = run.gtis && ontime !== undefined && Math.abs(goodTime(run.gtis) - ontime) <= SAME_DURATION;
    return !whole || !run.target || axes.some(({ name }) => name !== "b_delta" && !(name in run.stated));
  }

  private async eventHead(
    obsId: number,
    eventType?: string,
    files?: Map<string, Hdu[]>,
  ): Promise<EventHead | undefined> {
    const key = `${obsId} ${toEventType(eventType) ?? ""}`;
    const known = this.eventHeads.get(key);
    const entries = this.entriesOf(obsId, ["events", "gti"], eventType);
    if (known || !entries.some(({ type }) => type === "events") || !(await this.areThere(entries))) return known;
    const warnings: Warning[] = [];
    const hdus = (await this.files.read(entries, warnings, files)).map((hdu, k) => {
      const name = entries[k].type.toUpperCase();
      return { ...hdu, name, bytes: EMPTY, data: name === "GTI" ? new Uint8Array(hdu.data) : EMPTY };
    });
    const head = { hdus: [...parseFits(writeFits([])), ...hdus], warnings };
    this.eventHeads.set(key, head);
    return head;
  }

  /** The run's EVENTS without data. Undefined if its file is absent or damaged, which does not harm its IRFs. */
  private async eventsHdu(obsId: number, eventType?: string, files?: Map<string, Hdu[]>): Promise<Hdu | undefined> {
    const head = await this.eventHead(obsId, eventType, files).catch((error) => void faultOf(error));
    return head?.hdus.find(({ name }) => name === "EVENTS");
  }

  async events(obsId: number, eventType?: string): Promise<OwnEvents | undefined> {
    const hdu = await this.eventsHdu(obsId, eventType);
    return hdu && ownEvents(hdu.header);
  }

  /** A run as its index row describes it, completed from its event file. What cannot be read is the run's `fault`. */
  async observation(obsId: number, axes: readonly GridAxis[] = NO_AXES, eventType?: string): Promise<Observation> {
    try {
      const { row: index, warnings } = this.index.run(obsId, eventType);
      const read = this.readers.get(axes) ?? observationReader(this.table, { axes });
      this.readers.set(axes, read);
      const run = { ...read(index), row: undefined };
      if (warnings.length) run.warnings = [...(run.warnings ?? []), ...warnings];
      const head =
        !run.fault && this.needsEvents(run, index, axes) ? await this.eventHead(obsId, eventType) : undefined;
      if (!head) return run;
      const own = dl3Observation(head.hdus, axes);
      return {
        obsId,
        target: own.target ?? run.target,
        offset: run.offset,
        scales: run.scales,
        gtis: own.gtis ?? run.gtis,
        timeFault: own.timeFault ?? run.timeFault,
        stated: { ...own.stated, ...run.stated },
        livetime: run.livetime ?? own.livetime,
        site: own.site ?? run.site,
        warnings: [...(run.warnings ?? []), ...head.warnings, ...(own.warnings ?? [])],
      };
    } catch (error) {
      return { obsId, stated: {}, fault: faultOf(error) };
    }
  }

  /** As `observation`, with its own area for an estimate to be compared with. An area that cannot be read is none. */
  async withOwnArea(obsId: number, axes: readonly GridAxis[], eventType?: string): Promise<Observation> {
    const [run, key] = [await this.observation(obsId, axes, eventType), `${obsId} ${toEventType(eventType) ?? ""}`];
    if (run.fault) return run;
    if (!this.ownAreas.has(key)) {
      const read = async (): Promise<OwnArea | undefined> => {
        const { aeff } = readIrfs(await this.files.read(this.entriesOf(obsId, ["aeff"], eventType), [])).irfs;
        return aeff && ownAreaOf(aeff);
      };
      this.ownAreas.set(key, await read().catch((error) => void faultOf(error)));
    }
    return { ...run, ownArea: this.ownAreas.get(key) };
  }

  async ownIrfs(obsId: number, eventType?: string): Promise<OwnIrfs> {
    const entries = this.entriesOf(obsId, COMPONENTS, eventType);
    if (!entries.length) throw new IrfError("not-found", `the HDU index lists no IRF for run ${obsId}`);
    const [{ warnings }, files] = [this.index.run(obsId, eventType), new Map<string, Hdu[]>()];
    const maps = entries.filter(({ isMap }) => isMap).map(({ type }) => type);
    if (maps.length)
      warnings.push(
        warning("file-skipped", `run ${obsId} has its ${maps.join(", ")} as map IRFs, which are not supported`),
      );
    const hdus = await this.files.read(entries, warnings, files);
    const sided = hdus.some((hdu) => classifyHdu(hdu)?.class === "BKG_3D");
    return { hdus, warnings, events: sided ? await this.eventsHdu(obsId, eventType, files) : undefined };
  }

  /** The run as one DL3 file: its events, GTIs and POINTING, and those of its own IRFs that are there. */
  async eventFile(obsId: number, eventType?: string): Promise<{ bytes: Buffer; warnings: Warning[] }> {
    const [events] = this.entriesOf(obsId, ["events"], eventType);
    if (!events) throw new IrfError("not-found", "the HDU index lists no events for it");
    const entries = [events, ...this.entriesOf(obsId, ["gti"], eventType)];
    for (const entry of this.entriesOf(obsId, COMPONENTS, eventType))
      if (await this.files.locate(entry)) entries.push(entry);
    const [warnings, files] = [[] as Warning[], new Map<string, Hdu[]>()];
    const indexed = await this.files.read(entries, warnings, files);
    const [[primary, ...beside]] = files.values();
    const lacking = ["GTI", "POINTING"].filter((kind) => !indexed.some((hdu) => isOfKind(hdu, kind)));
    const hdus = new Set([primary, ...indexed, ...beside.filter((hdu) => lacking.some((kind) => isOfKind(hdu, kind)))]);
    const pieces = [...hdus].flatMap(({ bytes }) => [bytes, new Uint8Array(padded(bytes.length) - bytes.length)]);
    return { bytes: Buffer.concat(pieces), warnings };
  }

  /** The run's own IRFs, read as templates are. */
  async irfs(obsId: number, eventType?: string): Promise<IrfFile> {
    const { hdus, warnings, events } = await this.ownIrfs(obsId, eventType);
    const file = readIrfs(events ? [...hdus, events] : hdus);
    return { ...file, warnings: [...warnings.map((message) => ({ message })), ...file.warnings] };
  }
}
