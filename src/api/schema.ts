// Building blocks of the API's schemas, and the types that follow from them.
import type { FromSchema, JSONSchema } from "json-schema-to-ts";
import type { Float32Table } from "../base/json-writer.js";

export type { JSONSchema };
/** Schemas by the name of a member or of a parameter. */
export type Properties = Readonly<Record<string, Exclude<JSONSchema, boolean>>>;

export const TEXT = { type: "string" } as const;
export const BINARY = { type: "string", format: "binary" } as const;
export const BOOLEAN = { type: "boolean" } as const;
export const INTEGER = { type: "integer" } as const;
export const NUMBER = { type: "number" } as const;
export const NUMBER_OR_NULL = { type: ["number", "null"] } as const;

export function arrayOf<const Items extends JSONSchema>(
  items: Items,
  description?: string,
): { type: "array"; items: Items } {
  return { type: "array", items, ...(description ? { description } : {}) };
}

export function mapOf<const Values extends JSONSchema>(
  values: Values,
  description?: string,
): { type: "object"; additionalProperties: Values } {
  return { type: "object", additionalProperties: values, ...(description ? { description } : {}) };
}

export interface RecordSchema<Required, Optional> {
  type: "object";
  properties: Required & Optional;
  required: (keyof Required & string)[];
  additionalProperties: true;
}

/** An answer's object. It stays open, so that later releases can add members. */
export function record<const Required extends Properties, const Optional extends Properties = Record<never, never>>(
  required: Required,
  optional?: Optional,
): RecordSchema<Required, NoInfer<Optional>> {
  return {
    type: "object",
    properties: Object.assign({}, required, optional),
    required: Object.keys(required),
    additionalProperties: true,
  };
}

/** Without the index signature of an open object, which would let any misspelt member pass. */
type Declared<T> = T extends readonly (infer Item)[]
  ? Declared<Item>[]
  : T extends object
    ? { [Key in keyof T as string extends Key ? (unknown extends T[Key] ? never : Key) : Key]: Declared<T[Key]> }
    : T;

/** An answer as a client parses it. `Shared` are the schemas that it names by `$ref`. */
export type AnswerOf<Schema extends JSONSchema, Shared extends (JSONSchema & { $id: string })[] = []> = Declared<
  FromSchema<Schema, { references: Shared }>
>;

/** An answer as the service holds it before it is written: a table of values may still be in binary. */
export type Writable<T> = T extends readonly (infer Item)[]
  ? unknown[] extends Item
    ? Float32Table
    : readonly Writable<Item>[]
  : T extends object
    ? { [Key in keyof T]: Writable<T[Key]> }
    : T;

/** Compiles only if what a lower layer writes fits the answer, and has no member that the schema lacks. */
export type Fits<
  Written extends Writable<Answer> & Record<Exclude<keyof Written, keyof Answer>, never>,
  Answer,
> = Written;

type IsAlwaysThere<Own extends Properties, Name extends keyof Own, Required> = Name extends Required
  ? true
  : Own[Name] extends { default: unknown }
    ? true
    : false;

/** A query after it is checked: a parameter is there if it is among `Required` or has a default. */
export type QueryOf<Own extends Properties, Required extends keyof Own = never> = {
  -readonly [Name in keyof Own as IsAlwaysThere<Own, Name, Required> extends true ? Name : never]: FromSchema<
    Own[Name]
  >;
} & {
  -readonly [Name in keyof Own as IsAlwaysThere<Own, Name, Required> extends true ? never : Name]?: FromSchema<
    Own[Name]
  >;
};
