import { html, setAttributes } from "./dom.js";
import { parseNumber } from "./format.js";

export interface NumberField {
  input: HTMLInputElement;
  show(value: number | undefined): void;
}

interface NumberOptions {
  parse?: (text: string) => number;
  /** What to say about text that does not parse. */
  hint?: string;
  /** Where the field may be left empty: what that means. */
  empty?: { placeholder: string; clear(): void };
}

/** A text field, because a number field drops a decimal comma silently in some languages. */
export function numberField(accept: (value: number) => void, options: NumberOptions = {}): NumberField {
  const { parse = parseNumber, hint = "Type a number, such as 31.5", empty } = options;
  const input = html("input", { type: "text", autocomplete: "off", spellcheck: "false" });
  input.placeholder = empty?.placeholder ?? "";
  const complain = (message: string): void => {
    input.setCustomValidity(message);
    setAttributes(input, { "aria-invalid": message ? "true" : undefined });
  };
  let shown: number | undefined;
  input.addEventListener("input", () => complain(""));
  input.addEventListener("change", () => {
    const value = parse(input.value);
    if (empty && !input.value.trim()) return empty.clear();
    if (Number.isFinite(value)) return accept(value);
    complain(hint);
    input.reportValidity();
  });
  return {
    input,
    show(value) {
      if (value === shown) return;
      shown = value;
      input.value = value === undefined ? "" : String(value);
      complain("");
    },
  };
}
