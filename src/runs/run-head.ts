// A written run's EVENTS and GTI tables. gammapy takes pointing, site and dead time from the EVENTS header alone.
import { unlessRefused } from "../base/errors.js";
import { warning } from "../base/warnings.js";
import type { Card, Header } from "../fits/header.js";
import type { ColumnToWrite, TableToWrite } from "../fits/write.js";
import { CREATOR_CARDS, warningCards } from "../irf/gadf/own-cards.js";
import { plainName } from "../irf/gadf/classify.js";
import { mirrorsBackground } from "../irf/gadf/mirrored-background.js";
import { GADF_CARDS } from "../irf/gadf/write.js";
import type { Site } from "../sky/site.js";
import { WRITTEN_CLOCK, writtenTime } from "../time/clock.js";
import type { Interval } from "../time/gti.js";
import { statedSite } from "./keywords.js";

/** What a stored run's own EVENTS header adds to its index row. Plain data. */
export interface OwnEvents {
  mode?: string;
  site?: Site;
  /** Whether gammapy mirrors a background that it finds beside them. */
  mirroring: boolean;
}

export function ownEvents(header: Header): OwnEvents {
  const site = unlessRefused(() => statedSite((key) => header.get(key)));
  return {
    mode: plainName(header.text("OBS_MODE")) || undefined,
    site,
    mirroring: mirrorsBackground(header),
  };
}

export interface RunHead {
  obsId: number;
  /** By OBS_INDEX column; what is not known is left out. */
  values: Record<string, number | undefined>;
  /** OBS_MODE. */
  mode: string;
  site?: Site;
  gtis?: Interval[];
}

const EVENT_COLUMNS = { EVENT_ID: "", TIME: "s", RA: "deg", DEC: "deg", ENERGY: "TeV" };
const HEADER_VALUES = ["RA_PNT", "DEC_PNT", "ALT_PNT", "AZ_PNT", "TSTART", "TSTOP", "ONTIME", "LIVETIME"];

export function siteCards(site: Site | undefined): Card[] {
  return site ? Object.entries({ GEOLAT: site.latitude, GEOLON: site.longitude, ALTITUDE: site.height ?? 0 }) : [];
}

export function hasEventsTable({ values, mode }: RunHead): boolean {
  return values.RA_PNT !== undefined || values.DEADC !== undefined || mode === "DRIFT";
}

function emptyEvents({ obsId, values, mode, site }: RunHead): TableToWrite {
  const columns = Object.entries(EVENT_COLUMNS).map(([name, unit]): ColumnToWrite => ({
    name,
    unit,
    type: unit ? "D" : "K",
    values: [],
  }));
  const cards: Card[] = [
    ...GADF_CARDS,
    ["HDUCLAS1", "EVENTS"],
    ...CREATOR_CARDS,
    ["OBS_ID", obsId],
    ["OBS_MODE", mode],
    ...HEADER_VALUES.flatMap((key): Card[] => (values[key] === undefined ? [] : [[key, values[key]]])),
    // gammapy reads none of the header without DEADC.
    ["DEADC", values.DEADC ?? 1],
    ["RADESYS", "ICRS"],
    ...Object.entries(WRITTEN_CLOCK),
    ...siteCards(site),
    ...warningCards(
      values.DEADC === undefined
        ? [warning("input-assumed", "the run's dead time is not known; DEADC is given as 1")]
        : [],
    ),
  ];
  return { name: "EVENTS", rows: 0, columns, cards };
}

function gtiTable(gtis: Interval[]): TableToWrite {
  const column = (name: string, end: number): ColumnToWrite => ({
    name,
    type: "D",
    unit: "s",
    values: gtis.map((gti) => writtenTime(gti[end])),
  });
  const cards: Card[] = [...GADF_CARDS, ["HDUCLAS1", "GTI"], ...Object.entries(WRITTEN_CLOCK)];
  return { name: "GTI", rows: gtis.length, columns: [column("START", 0), column("STOP", 1)], cards };
}

/** The GTIs, and an EVENTS table without rows, as far as there is something to put in them. */
export function headTables(run: RunHead): TableToWrite[] {
  return [...(run.gtis ? [gtiTable(run.gtis)] : []), ...(hasEventsTable(run) ? [emptyEvents(run)] : [])];
}
