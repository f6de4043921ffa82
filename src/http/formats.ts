import type { FastifyRequest } from "fastify";
import Negotiator from "negotiator";
import { BINARY, TEXT } from "../api/schema.js";
import { IrfError } from "../base/errors.js";
import type { Schema } from "../base/schema.js";
import { ENCODINGS, type Encoding } from "../compute/job.js";

export const MEDIA_TYPES = {
  json: "application/json",
  fits: "application/fits",
  csv: "text/csv; charset=utf-8",
  ndjson: "application/x-ndjson",
  datastore: "application/x-tar",
} as const;

export type Format = keyof typeof MEDIA_TYPES;

/** The `format` query parameter; the first format is the default. */
export function formatParameter<const Formats extends readonly Format[]>(
  formats: Formats,
): { format: { type: "string"; enum: Formats; description: string } } {
  return {
    format: { type: "string", enum: formats, description: `Default: by the Accept header, else ${formats[0]}.` },
  };
}

export function chooseFormat<F extends Format>(
  request: FastifyRequest,
  asked: F | undefined,
  formats: readonly F[],
): F {
  if (asked) return asked;
  const types: string[] = formats.map((format) => MEDIA_TYPES[format]);
  const best = request.headers.accept
    ? new Negotiator(request.raw).mediaType(
        types.map((type) => (type === MEDIA_TYPES.json ? `${type}; charset=utf-8` : type)),
      )
    : types[0];
  if (!best)
    throw new IrfError("not-acceptable", `the Accept header allows none of this route's types: ${types.join(", ")}`);
  return formats[types.findIndex((type) => best.startsWith(type))];
}

export function chooseEncoding(request: FastifyRequest): Encoding {
  if (!request.headers["accept-encoding"]) return "identity";
  return (new Negotiator(request.raw).encoding([...ENCODINGS]) as Encoding | undefined) ?? "identity";
}

/** A route's 200 response with this schema for JSON, and bytes or text for its other formats. */
export function okResponse(description: string, formats: readonly Format[], json: Schema = {}): Schema {
  const schemaOf = (format: Format): Schema =>
    format === "json" ? json : format === "fits" || format === "datastore" ? BINARY : TEXT;
  return {
    description,
    content: Object.fromEntries(
      formats.map((format) => [MEDIA_TYPES[format].split(";")[0], { schema: schemaOf(format) }]),
    ),
  };
}
