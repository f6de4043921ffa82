// JSON straight into bytes, with float32 tables in their shortest digits.
import type { NdArray } from "ndarray";
import { joinJson, type JsonPart } from "../kernels/json.js";

/** Marks a view that is written as nested arrays of float32 numbers. */
export class Float32Table {
  constructor(readonly view: NdArray<Float32Array>) {}
}

function collect(value: unknown, parts: JsonPart[]): void {
  if (value instanceof Float32Table) {
    parts.push(value.view);
  } else if (typeof value !== "object" || value === null || Array.isArray(value)) {
    parts.push(JSON.stringify(value));
  } else if (value instanceof Float64Array || value instanceof Float32Array || value instanceof Int32Array) {
    parts.push(JSON.stringify(Array.from(value)));
  } else {
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    parts.push("{");
    members.forEach(([key, member], index) => {
      parts.push(`${index ? "," : ""}${JSON.stringify(key)}:`);
      collect(member, parts);
    });
    parts.push("}");
  }
}

/** As JSON.stringify, but members of (nested) objects may be `Float32Table`s or typed arrays. Infinity and NaN become null. */
export function writeJson(document: unknown): Buffer {
  const parts: JsonPart[] = [];
  collect(document, parts);
  return joinJson(parts);
}
