// Query strings against their schemas.
import type { FastifySchemaCompiler } from "fastify";
import type { JSONSchema, Properties, QueryOf } from "../api/schema.js";
import { IrfError } from "../base/errors.js";
import { closedObject, schemaChecker, type Schema } from "../base/schema.js";
import { parseNumber } from "./values.js";

export type RawQuery = Record<string, string | string[]>;

/** A number in this unit. The query may give it in another. */
export function quantity(unit: string): { type: "number"; "x-unit": string } {
  return { type: "number", "x-unit": unit };
}

/** A time, or times, where `now` stands for the present. */
export const TIME = { type: "string", "x-time": true } as const;

export type ListSchema<Items> = { type: "array"; items: Items };

/** A list parameter, written as `energy=1,10`. */
export function commaList<const Items extends JSONSchema>(items: Items, more: Schema = {}): ListSchema<Items> {
  const list = { type: "array", items, minItems: 1, style: "form", explode: false } as const;
  return { ...list, ...more };
}

/** The schema of a parameter's value, or of each of its values. */
export function itemOf(schema: Schema): Schema {
  return (schema.items as Schema | undefined) ?? schema;
}

export function unitOf(schema: Schema): string {
  return (itemOf(schema)["x-unit"] as string | undefined) ?? "";
}

/** A route's `querystring`, whose descriptions name the units. An `open` one also takes the grid's axes. */
export function querySchema(properties: Record<string, Schema>, required: string[] = [], open = false): Schema {
  const described = Object.entries(properties).map(([name, schema]): [string, Schema] => {
    const unit = unitOf(schema);
    const description = `${schema.description ?? ""} In ${unit}, unless the value names its unit.`.trim();
    return [name, unit ? { ...schema, description } : schema];
  });
  return { ...closedObject(Object.fromEntries(described), required), additionalProperties: open };
}

export function singleValue(name: string, given: string | string[]): string {
  if (Array.isArray(given))
    throw new IrfError("invalid-parameter", `${name} is given ${given.length} times; give it once`);
  return given;
}

/** The one of `choices` that `text` names, in any letter case. */
export function choiceOf<Choice extends string>(choices: readonly Choice[], text: string): Choice | undefined {
  const asked = text.trim().toLowerCase();
  return choices.find((choice) => choice.toLowerCase() === asked);
}

const NOW = /\bnow\b/gi;

/** Ajv's own coercion would take "" and "0x10" for numbers. */
function coerce(name: string, given: string | string[], schema: Schema): unknown {
  if (schema.type === "array")
    return [given]
      .flat()
      .flatMap((text) => text.split(","))
      .map((text) => coerce(name, text, itemOf(schema)));
  const text = singleValue(name, given);
  if (schema.type === "number" || schema.type === "integer")
    return parseNumber(name, text, unitOf(schema), schema["x-hours"] === true);
  if (schema.enum) return choiceOf(schema.enum as string[], text) ?? text;
  if (schema["x-time"]) return text.replace(NOW, new Date().toISOString());
  return schema.type === "boolean" && /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : text;
}

/** Reads the parameters in `own` and `shared` and refuses others; `besides` names what else the route takes, for that message. */
export function queryReader<Own extends Properties, Required extends keyof Own & string, Shared extends Properties>(
  own: Own,
  required: Required[],
  shared: Shared,
): (raw: RawQuery, besides?: () => string) => QueryOf<Own, Required> & QueryOf<Shared> {
  const properties: Record<string, Schema> = { ...own, ...shared };
  const check = schemaChecker<QueryOf<Own, Required> & QueryOf<Shared>>(
    closedObject(properties, required),
    "invalid-parameter",
  );
  return (raw, besides) => {
    const query: Record<string, unknown> = {};
    for (const [name, given] of Object.entries(raw)) {
      if (!Object.hasOwn(properties, name)) {
        throw new IrfError(
          "invalid-parameter",
          `unknown parameter ${JSON.stringify(name.slice(0, 80))}; this route takes ${besides?.() ?? ""}${Object.keys(properties).join(", ") || "none"}`,
        );
      }
      query[name] = coerce(name, given, properties[name]);
    }
    return check(query);
  };
}

/** Checks a route's params, headers, JSON body and closed query string. An open query string holds a point, and is read by `pointQuery`. */
export const compileValidator: FastifySchemaCompiler<Schema> = ({ schema, httpPart }) => {
  if (httpPart === "querystring" && schema.additionalProperties !== false) return () => true;
  const read =
    httpPart === "querystring" || httpPart === "params"
      ? queryReader(schema.properties as Properties, schema.required as string[], {})
      : schemaChecker(schema, "invalid-parameter");
  return (data: RawQuery) => {
    try {
      return { value: read(data) };
    } catch (error) {
      return { error: error as Error };
    }
  };
};
