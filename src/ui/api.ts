// The public HTTP API. Addresses are relative to the page, so the service may sit under a proxy's prefix.
import type { Problem as ProblemAnswer } from "../api/problem.js";
import { storage } from "./storage.js";
import { inPageWords } from "./wording.js";

export type Query = Record<string, string | number | undefined>;

/** A problem document, or with status 0 a service that did not answer. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly title: string,
    detail: string,
    readonly code = "",
  ) {
    super(detail);
  }
}

export const asProblem = (error: unknown): Problem =>
  error instanceof Problem ? error : new Problem(0, "The page failed", `${String(error)}. Reload the page.`);

// The read token is kept for this tab only, and never put in an address or a copied line.
const TOKEN_KEY = "irfserve-token";
let token = storage("sessionStorage")?.getItem(TOKEN_KEY) ?? "";

export const hasToken = (): boolean => token !== "";

export function setToken(value: string): void {
  token = value;
  storage("sessionStorage")?.setItem(TOKEN_KEY, value);
}

export const serviceUrl = (): string => new URL(".", location.href).href.replace(/\/$/, "");

export function addressOf(path: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return `${serviceUrl()}/${path}${search && `?${search}`}`;
}

export const gridUrl = (grid: string, route = "", query: Query = {}): string =>
  addressOf(`v1/grids/${encodeURIComponent(grid)}${route && `/${route}`}`, query);

async function problemOf(reply: Response): Promise<Problem> {
  const body = (await reply.json().catch(() => ({}))) as Partial<ProblemAnswer>;
  const detail = body.detail ?? "the answer did not come from irfserve; check the proxy in front of it";
  const code = body.type?.split(":").at(-1);
  // A fault of the grid's files is for its operator, who needs their own words.
  const text =
    reply.status === 401 ? "ask the operator for it" : code === "invalid-grid" ? detail : inPageWords(detail);
  return new Problem(reply.status, body.title ?? `HTTP ${reply.status}`, text, code);
}

const RETRIES = 2;
const LONGEST_WAIT_SECONDS = 5;

type Options = Pick<RequestInit, "signal" | "method" | "body"> & { headers?: Record<string, string> };

export async function request(url: string, options: Options = {}): Promise<Response> {
  const headers = { ...options.headers, ...(token && { authorization: `Bearer ${token}` }) };
  for (let attempt = 0; ; attempt++) {
    const reply = await fetch(url, { ...options, headers }).catch(() => {
      throw new Problem(0, "The service does not answer", "check that it is running and that you can reach it");
    });
    if (reply.ok) return reply;
    if (![429, 503].includes(reply.status) || attempt === RETRIES) throw await problemOf(reply);
    const seconds = Math.min(Number(reply.headers.get("retry-after")) || 1, LONGEST_WAIT_SECONDS);
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  }
}

export async function getJson<Answer>(url: string, signal: AbortSignal): Promise<Answer> {
  return (await (await request(url, { signal })).json()) as Answer;
}
