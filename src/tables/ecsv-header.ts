// The YAML header of astropy's Enhanced CSV (APE 6).
import { within } from "../base/errors.js";
import { listed } from "../base/text.js";
import { parseYaml } from "../base/yaml.js";
import { Header } from "../fits/header.js";
import { splitCells, type TextHead } from "./records.js";
import { locationCards, withAstropyNotes } from "./astropy.js";
import { keywords, member, textOf } from "./plain-data.js";
import { columnKey, invalid } from "./table.js";

export function isEcsv(lines: readonly string[]): boolean {
  return /^\s*#\s*%ECSV/i.test(lines.find((line) => line.trim()) ?? "");
}

export function ecsvHead(lines: readonly string[]): TextHead {
  const at = lines.findIndex((line) => /^\s*[^#\s]/.test(line));
  if (at < 0) throw invalid("the ECSV header is not followed by a row of column names");
  const yaml = lines
    .slice(0, at)
    .map((line) => (/^\s*(##|#\s*%ECSV)/i.test(line) ? "" : line.replace(/^\s*# ?/, "")))
    .join("\n");
  const header = within("the ECSV header", () => parseYaml(Buffer.from(yaml)));
  const [datatype, meta] = [member(header, "datatype"), member(header, "meta")];
  if (!Array.isArray(datatype)) throw invalid('the ECSV header has no "datatype" list');

  const plain = datatype.map((entry, index) => ({ name: textOf(entry, "name"), unit: textOf(entry, "unit"), index }));
  const columns = withAstropyNotes(plain, meta);
  const cards = new Header([...keywords(meta).cards, ...locationCards(meta)]);
  const names = columns.map(({ name }) => name);
  // A spreadsheet may have changed the delimiter and left the header as it was.
  for (const delimiter of [textOf(header, "delimiter") || " ", ",", ";", "\t", " "]) {
    const headings = splitCells(lines[at], delimiter) ?? [];
    if (headings.map(columnKey).join("\n") === names.map(columnKey).join("\n"))
      return { format: "ecsv", columns, meta: cards, layout: { delimiter, headings }, headerLines: at + 1 };
  }
  throw invalid(`row ${at + 1}: the column names are not those of the ECSV header, which are ${listed(names)}`);
}
