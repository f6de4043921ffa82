// A request as a line for a terminal or for Python, and as a file.
import { asProblem, hasToken, request, serviceUrl, type Query } from "./api.js";
import { byId, html } from "./dom.js";

const TOKEN_VARIABLE = "IRFSERVE_READ_TOKEN";
const TOAST_MILLISECONDS = 5000;
const PYTHON_KEYWORDS = (
  "False None True and as assert async await break class continue def del elif else except finally for from " +
  "global if import in is lambda nonlocal not or pass raise return try while with yield"
).split(" ");

/** Longer text is not repeated in the toast. */
const LONGEST_SHOWN = 400;

export const safeName = (parts: (string | number)[]): string => parts.join("_").replace(/[^\w.+-]+/g, "_");

/** `body` names a file to post. */
export function curlLine(url: string, out: string, body?: string): string {
  const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const header = hasToken() ? `-H "Authorization: Bearer $${TOKEN_VARIABLE}" ` : "";
  return `curl --fail ${header}${body ? `--data-binary @${body} ` : ""}-o ${quoted(out)} ${quoted(url)}`;
}

/** A JSON string is a Python string too. The client finds a token in the environment by itself. */
export function pythonLine(method: string, operands: string[], query: Query): string {
  const options = Object.entries(query)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) =>
      /^\w+$/.test(name) && !PYTHON_KEYWORDS.includes(name)
        ? `${name}=${JSON.stringify(value)}`
        : `**{${JSON.stringify(name)}: ${JSON.stringify(value)}}`,
    );
  const all = [...operands.map((operand) => JSON.stringify(operand)), ...options].join(", ");
  return `from irfserve import Client; ${method} = Client(${JSON.stringify(serviceUrl())}).${method}(${all})`;
}

let toastTimer: number | undefined;

function toast(text: string): void {
  byId("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => (byId("toast").textContent = ""), TOAST_MILLISECONDS);
}

/** `remark` is what else the user must know. */
export async function copy(text: string, remark = ""): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast(`Copied: ${text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text} ${remark}`.trim());
  } catch {
    // A page on plain HTTP has no clipboard.
    const area = byId<HTMLTextAreaElement>("copy-text");
    area.value = text;
    byId<HTMLDialogElement>("copy-dialog").showModal();
    area.select();
    toast(remark);
  }
}

/** Not a plain link, which would save a refusal under the file's name. `body` is a list to post. */
export async function download(url: string, name: string, body?: string): Promise<void> {
  try {
    const reply = await request(url, body === undefined ? {} : { method: "POST", body });
    const href = URL.createObjectURL(await reply.blob());
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    toast(`No file: ${asProblem(error).message}`);
  }
}
