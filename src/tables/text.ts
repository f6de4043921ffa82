// CSV and ECSV: a header found in the first lines, then rows as they come.
import { IrfError } from "../base/errors.js";
import type { ByteReader } from "./bytes.js";
import { csvHead } from "./csv-header.js";
import { ecsvHead, isEcsv } from "./ecsv-header.js";
import { lineBatches } from "./lines.js";
import { numberParser } from "./numbers.js";
import { readRecords, recordChunk } from "./records.js";
import { invalid, knownNames, type Chunk, type TableOptions, type TableStream } from "./table.js";

/** The header is looked for, and the decimal mark learnt, in about this much text. */
const SAMPLE_LENGTH = 1 << 18;
/** As many as a spreadsheet has. */
const MAX_COLUMNS = 16_384;

export async function openText(bytes: ByteReader, options: TableOptions): Promise<TableStream> {
  const batches = lineBatches(bytes);
  let sample: string[] = [];
  for (let length = 0, next; length < SAMPLE_LENGTH && !(next = await batches.next()).done;) {
    sample = sample.concat(next.value);
    length += next.value.join("\n").length + 1;
  }
  if (!sample.some((line) => line.trim())) throw invalid("the file is empty");
  if (sample[0].includes("\0")) throw invalid("the file is neither text nor FITS");
  const { layout, headerLines, ...head } = isEcsv(sample) ? ecsvHead(sample) : csvHead(sample, knownNames(options));
  if (head.columns.length > MAX_COLUMNS)
    throw new IrfError("too-large", `the table has more than the limit of ${MAX_COLUMNS} columns`);

  async function* rowLines(): AsyncGenerator<string[]> {
    yield sample.slice(headerLines);
    yield* batches;
  }
  async function* chunks(): AsyncGenerator<Chunk> {
    let parseNumber: Chunk["parseNumber"] | undefined;
    for await (const records of readRecords(rowLines(), headerLines + 1, layout)) {
      if (!records.rows.length) continue;
      parseNumber ??= numberParser(
        records.rows.filter((row) => typeof row !== "string"),
        layout.delimiter,
      );
      yield recordChunk(records, parseNumber);
    }
  }
  return { ...head, chunks: chunks() };
}
