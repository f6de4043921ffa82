// A file whose extension names a format gets that format, or is not written.
import { IrfError } from "../base/errors.js";

/** What a command can write: for a format's usual extension, the value of the route's `format`. */
export type FileFormats = Partial<Record<string, string>>;

const SYNONYMS: FileFormats = { fit: "fits", fts: "fits", jsonl: "ndjson", tgz: "tar" };

/** Those that somebody might hope for. Any other extension, such as .txt or .out, promises nothing. */
const FORMAT_EXTENSIONS = new Set(
  [
    "json ndjson csv fits tar arf rmf rsp pha",
    "ecsv tsv xls xlsx xlsm ods yaml yml toml xml vot votable html htm tex md",
    "h5 hdf hdf5 root parquet pq feather arrow avro asdf nc npy npz pkl pickle mat sqlite db",
    "zip 7z rar bz2 xz zst lz4 br fz tbz2 txz png jpg jpeg svg pdf",
  ].flatMap((names) => names.split(" ")),
);

/** Undefined if the extension, before any .gz, names no format. */
function formatOf(formats: FileFormats, out = ""): string | undefined {
  const extension = /\.([a-z\d]+)$/.exec(out.toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
  const usual = Object.hasOwn(SYNONYMS, extension) ? (SYNONYMS[extension] ?? "") : extension;
  if (!FORMAT_EXTENSIONS.has(usual)) return undefined;
  if (formats[usual]) return formats[usual];
  const choices = Object.keys(formats).map((name) => `.${name}`);
  throw new IrfError(
    "invalid-parameter",
    `${out}: this answer cannot be written as .${extension}; use ${choices.join(" or ")}, and add .gz to pack it`,
  );
}

/** Ask for the format that the extension of `out` names. */
export function formatByExtension(query: URLSearchParams, formats: FileFormats, out?: string): void {
  const format = formatOf(formats, out);
  const asked = query.get("format");
  if (format === undefined) return;
  if (asked === null) query.set("format", format);
  else if (asked.trim().toLowerCase() !== format)
    throw new IrfError(
      "invalid-parameter",
      `format=${asked} contradicts the name ${out}, which stands for format=${format}; change one of them`,
    );
}

/** For a command that writes only this format. */
export function requireFormat(format: string, out?: string): void {
  formatOf({ [format]: format }, out);
}
