// JSON Schema checks whose messages say what would be right.
import { Ajv, type ErrorObject, type SchemaObject, type ValidateFunction } from "ajv";
import { IrfError, type ErrorCode } from "./errors.js";
import { parseDecimal } from "./numbers.js";

export type Schema = SchemaObject;

const ajv = new Ajv({
  verbose: true,
  useDefaults: true,
  allowUnionTypes: true,
  validateSchema: false,
  meta: false,
  // Optimising takes longer at start-up than it ever saves.
  code: { optimize: false },
  keywords: ["style", "explode", "x-rule", "x-unit", "x-hours", "x-time"],
  formats: { binary: true },
});

function explain(error: ErrorObject): string {
  const path = error.instancePath
    .slice(1)
    .replace(/\/(\d+)/g, (_, index: string) => `[${index}]`)
    .replaceAll("/", ".");
  const schema = (error.parentSchema ?? {}) as { properties?: object; enum?: unknown[]; "x-rule"?: string };
  const params: { additionalProperty?: string; missingProperty?: string } = error.params;
  const place = path ? `${path}: ` : "";
  if (params.additionalProperty !== undefined)
    return `${place}unknown key "${params.additionalProperty}"; the keys are ${Object.keys(schema.properties ?? {}).join(", ")}`;
  if (params.missingProperty !== undefined) return `${place}"${params.missingProperty}" is missing`;
  const rule = schema["x-rule"] ?? (schema.enum ? `must be one of ${schema.enum.join(", ")}` : error.message);
  const got =
    typeof error.data === "object" && error.data !== null ? "" : `, not ${JSON.stringify(error.data)?.slice(0, 80)}`;
  return `${path || "the document"} ${rule}${got}`;
}

/** A function that returns its argument, with defaults filled in, or refuses it. `x-rule` in a schema words its refusal. */
export function schemaChecker<T>(schema: Schema, code: ErrorCode): (data: unknown) => T {
  // Compiled on first use, to keep start-up short.
  let validate: ValidateFunction<T> | undefined;
  return (data) => {
    validate ??= ajv.compile<T>(schema);
    if (validate(data)) return data;
    throw new IrfError(code, (validate.errors ?? []).slice(0, 1).map(explain).join());
  };
}

/** What people mean when they type a file: a key left blank is not given, "2.5" is a number, and a title may be 2024. */
function asMeant(schema: Schema, data: unknown): unknown {
  const { type, items, properties } = schema as { type?: unknown; items?: Schema; properties?: Record<string, Schema> };
  if (typeof data === "string" && (type === "number" || type === "integer")) return parseDecimal(data) ?? data;
  if (typeof data === "number" && type === "string") return String(data);
  if (Array.isArray(data)) return items ? data.map((item) => asMeant(items, item)) : data;
  if (typeof data !== "object" || data === null || !properties) return data;
  const members = Object.entries(data).flatMap(([key, value]: [string, unknown]) => {
    if (!Object.hasOwn(properties, key)) return [[key, value]];
    return value === null ? [] : [[key, asMeant(properties[key], value)]];
  });
  return Object.fromEntries(members);
}

/** `schemaChecker` for files that people type. */
export function typedFileChecker<T>(schema: Schema, code: ErrorCode): (data: unknown) => T {
  const check = schemaChecker<T>(schema, code);
  return (data) => check(asMeant(schema, data));
}

/** An object with these keys and no others. */
export function closedObject(properties: Record<string, Schema>, required: string[] = []): Schema {
  return { type: "object", properties, required, additionalProperties: false };
}
