// Errors as RFC 9457 problem documents.
import { STATUS_CODES } from "node:http";
import { IrfError, type ErrorCode } from "../base/errors.js";
import { INTEGER, type AnswerOf } from "./schema.js";

const PROBLEMS: Record<ErrorCode, [status: number, title: string]> = {
  "invalid-parameter": [400, "Invalid parameter"],
  unauthorized: [401, "A token is needed"],
  forbidden: [403, "Not allowed"],
  "not-found": [404, "Not found"],
  "not-acceptable": [406, "No acceptable format"],
  "precondition-failed": [412, "The grid has changed"],
  "too-large": [413, "Too large"],
  "invalid-file": [422, "Invalid file"],
  "invalid-grid": [422, "Invalid grid"],
  "outside-grid": [422, "Outside the grid"],
  "below-horizon": [422, "Below the horizon"],
  "rate-limited": [429, "Too many requests"],
  unavailable: [503, "Unavailable for now"],
  "storage-full": [507, "The store is full"],
};

export const PROBLEM_SCHEMA = {
  $id: "Problem",
  type: "object",
  description: "An RFC 9457 problem document.",
  required: ["type", "title", "status", "detail"],
  properties: {
    type: {
      type: "string",
      description: `\`urn:irfserve:problem:\` and one of ${Object.keys(PROBLEMS).join(", ")}; or \`about:blank\`.`,
    },
    title: { type: "string" },
    status: INTEGER,
    detail: { type: "string", description: "The cause, and what would be right." },
    parameter: {
      type: "string",
      description: "For a 400: the parameter that is wrong or missing, if it is about one.",
    },
    request_id: { type: "string", description: "As in the service's log and the X-Request-Id header." },
    revision: { type: "string", description: "For a failed If-Match: the revision that the grid is at." },
    coverage: {
      type: "object",
      description: "For a point outside the grid: each axis's least and greatest node.",
      additionalProperties: { type: "array", items: { type: "number" } },
    },
  },
  additionalProperties: true,
  examples: [
    {
      type: "urn:irfserve:problem:not-found",
      title: "Not found",
      status: 404,
      detail: 'there is no grid "north"; the grids are: demo',
    },
  ],
} as const;

export type Problem = AnswerOf<typeof PROBLEM_SCHEMA>;

export function problemOf(error: unknown): Problem {
  if (error instanceof IrfError) {
    const [status, title] = PROBLEMS[error.code];
    return { ...error.details, type: `urn:irfserve:problem:${error.code}`, title, status, detail: error.message };
  }
  // Fastify's own refusals carry their status.
  const { statusCode = 500, message = "" } = error as { statusCode?: number; message?: string };
  const status = statusCode >= 400 && statusCode < 500 ? statusCode : 500;
  return {
    type: "about:blank",
    title: STATUS_CODES[status] ?? "Error",
    status,
    detail: status < 500 ? message : "an internal error; the service's log has it under this request's ID",
  };
}
