// Bounds checks for the compiled kernels: each instruction that touches memory becomes a call to a function that first
// asks assembly/bounds.ts. Binaryen's own instrumentation passes over the SIMD loads of single lanes.
import binaryen from "assemblyscript/binaryen";

/** As in "v128.load64_lane offset=8 align=4 1": the type, the verb, a width in bits with any suffix, and the immediates. */
const ACCESS = /^( *)(i32|i64|f32|f64|v128)\.(load|store)(\w*)((?: \S+)*)$/gm;
const CHECK = "call $bounds/check";

function wrapper(name, instruction) {
  const [, , type, verb, variant, immediates] = new RegExp(ACCESS.source).exec(instruction);
  const [, bits = type.slice(1), lanes = 1] = /^(\d+)(?:x(\d+))?/.exec(variant) ?? [];
  const offset = /offset=(\d+)/.exec(immediates)?.[1] ?? 0;
  const takesValue = verb === "store" || variant.endsWith("_lane");
  return `(func ${name} (param i32 ${takesValue ? type : ""}) ${verb === "load" ? `(result ${type})` : ""}
    local.get 0 i32.const ${offset} i32.add i32.const ${(bits * lanes) / 8} ${CHECK}
    local.get 0 ${takesValue ? "local.get 1" : ""} ${instruction})`;
}

const CHECKED_FILL = `(func $checked/fill (param i32 i32 i32)
  local.get 0 local.get 2 ${CHECK} local.get 0 local.get 1 local.get 2 memory.fill)`;

/** From the compiler's text, which has one instruction a line, to a binary. */
export function withChecks(text) {
  const wrappers = new Map();
  const nameOf = (instruction) => {
    if (!wrappers.has(instruction)) wrappers.set(instruction, `$checked/${wrappers.size}`);
    return wrappers.get(instruction);
  };
  const functions = text.split(/^(?= \(func )/m).map((body) => {
    if (body.startsWith(" (func $bounds/")) return body;
    const checked = body
      .replace(ACCESS, (line) => `call ${nameOf(line.trim())}`)
      .replaceAll("memory.fill", "call $checked/fill");
    const left = /\.(load|store)|memory\.(copy|init)/.exec(checked.replace(/^ \(data .*$/gm, ""));
    if (left) throw new Error(`no bounds check for "${left[0]}"`);
    return checked;
  });
  const added = [...wrappers].map(([instruction, name]) => wrapper(name, instruction));
  const module = binaryen.parseText(functions.join("").replace(/\)\s*$/, () => `${added.join("\n")}${CHECKED_FILL})`));
  module.setFeatures(binaryen.Features.SIMD128 | binaryen.Features.BulkMemory | binaryen.Features.BulkMemoryOpt);
  return module.emitBinary();
}
