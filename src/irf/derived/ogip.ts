// ARF and RMF files, as OGIP memo CAL/GEN/92-002 defines them: in keV and cm².
import { indices } from "../../base/numbers.js";
import type { Warning } from "../../base/warnings.js";
import type { Card } from "../../fits/header.js";
import { writeFits, type ColumnToWrite } from "../../fits/write.js";
import { KEYWORD_UNITS, THRESHOLD_KEYWORDS } from "../gadf/keywords.js";
import { warningCards } from "../gadf/own-cards.js";
import type { Irf, IrfSet } from "../irf.js";
import {
  areaResponse,
  CM2_PER_M2,
  matrixResponse,
  requireIrf,
  type AreaOptions,
  type MatrixOptions,
} from "./arf-rmf.js";

const KEV_PER_TEV = 1e9;

/** More header cards, given the file's own warnings. By default, those as WARN1, WARN2, ... */
export type ExtraCards = (warnings: Warning[]) => Card[];

function edgeColumns(names: [low: string, high: string], edges: readonly number[]): ColumnToWrite[] {
  const keV = edges.map((edge) => edge * KEV_PER_TEV);
  return [keV.slice(0, -1), keV.slice(1)].map((values, end) => ({ name: names[end], type: "E", unit: "keV", values }));
}

function ogipCards({ keywords }: Irf, kind: string, version: string, offset: number): Card[] {
  return [
    ["TELESCOP", keywords.TELESCOP ?? "UNKNOWN"],
    ["INSTRUME", keywords.INSTRUME ?? "UNKNOWN"],
    ["FILTER", "NONE"],
    ["HDUCLASS", "OGIP"],
    ["HDUCLAS1", "RESPONSE"],
    ["HDUCLAS2", kind],
    ["HDUVERS", version],
    ["THETA", offset, "[deg] offset from the pointing"],
  ];
}

const WHOLE_PSF: Card = ["ONREGION", "the whole PSF; `counts` cuts at 0.1 deg. Give on_radius to match an ON region"];

/** The effective area at an offset, as an OGIP ancillary response file. */
export function writeArf(irfs: IrfSet, options: AreaOptions = {}, extraCards: ExtraCards = warningCards): Buffer {
  const aeff = requireIrf(irfs, "aeff", "an ARF");
  const { offset, trueEdges, area, onRadius, warnings } = areaResponse(irfs, options);
  const stated: Irf["keywords"] = { ...aeff.keywords, ...(onRadius !== undefined && { RAD_MAX: onRadius }) };
  const kept = [...THRESHOLD_KEYWORDS, "RAD_MAX"].filter((key) => key in stated);
  return writeFits([
    {
      name: "SPECRESP",
      rows: area.length,
      columns: [
        ...edgeColumns(["ENERG_LO", "ENERG_HI"], trueEdges),
        { name: "SPECRESP", type: "E", unit: "cm2", values: area.map((value) => value * CM2_PER_M2) },
      ],
      cards: [
        ...ogipCards(aeff, "SPECRESP", "1.1.0", offset),
        ["ENCLOSUR", aeff.pointLike || onRadius ? "POINT-LIKE" : "FULL-ENCLOSURE", "with or without a direction cut"],
        ...(aeff.pointLike || onRadius ? [] : [WHOLE_PSF]),
        ...kept.map((key): Card => [key, stated[key], `[${KEYWORD_UNITS[key]}]`]),
        ...extraCards(warnings),
      ],
    },
  ]);
}

/** The energy dispersion at an offset, as an OGIP redistribution matrix file. Channels count from 0, as gammapy assumes. */
export function writeRmf(irfs: IrfSet, options: MatrixOptions = {}, extraCards: ExtraCards = warningCards): Buffer {
  const edisp = requireIrf(irfs, "edisp", "an RMF");
  const { offset, trueEdges, edges, rows, warnings } = matrixResponse(irfs, options);
  const channels = edges.length - 1;
  // A row that is not empty has one group of channels: from its first that is not 0 to its last.
  const first = rows.map((row) => Math.max(row.findIndex(Boolean), 0));
  const matrix = rows.map((row, bin) => Float32Array.from(row.subarray(first[bin], row.findLastIndex(Boolean) + 1)));
  const counts = matrix.map(({ length }) => length);
  const channelCards = (column: number): Card[] => [
    ["CHANTYPE", "PI"],
    ["DETCHANS", channels],
    [`TLMIN${column}`, 0],
    [`TLMAX${column}`, channels - 1],
  ];
  return writeFits([
    {
      name: "MATRIX",
      rows: rows.length,
      columns: [
        ...edgeColumns(["ENERG_LO", "ENERG_HI"], trueEdges),
        { name: "N_GRP", type: "I", values: counts.map(Math.sign) },
        // gammapy indexes these two, so they need a TDIM. With that, SOXS needs a matrix of variable length.
        { name: "F_CHAN", type: "I", values: first, shape: [1] },
        { name: "N_CHAN", type: "I", values: counts, shape: [1] },
        { name: "MATRIX", type: "PE", values: matrix },
      ],
      cards: [
        ...ogipCards(edisp, "RSP_MATRIX", "1.3.0", offset),
        ["HDUCLAS3", "REDIST"],
        ...channelCards(4),
        ["NUMGRP", counts.filter(Boolean).length],
        ["NUMELT", counts.reduce((total, count) => total + count)],
        ...extraCards(warnings),
      ],
    },
    {
      name: "EBOUNDS",
      rows: channels,
      columns: [{ name: "CHANNEL", type: "I", values: indices(channels) }, ...edgeColumns(["E_MIN", "E_MAX"], edges)],
      cards: [...ogipCards(edisp, "EBOUNDS", "1.2.0", offset), ...channelCards(1)],
    },
  ]);
}
