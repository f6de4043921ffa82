// A command's help lists its request's parameters, from the OpenAPI document that the package holds.
import type { Command } from "commander";
import { readFileSync } from "node:fs";
import type { ApiDocument, Parameter } from "../http/openapi-document.js";

function parametersOf(operationId: string): Parameter[] {
  const file = new URL("../../openapi/openapi.json", import.meta.url);
  const operations = Object.values((JSON.parse(readFileSync(file, "utf8")) as ApiDocument).paths).flatMap((path) =>
    Object.values(path),
  );
  const { parameters = [] } = operations.find((operation) => operation.operationId === operationId) ?? {};
  return parameters.filter((parameter) => parameter.in === "query");
}

function describe({ description = "", required, schema }: Parameter): string {
  const { enum: choices, default: usual } = schema as { enum?: string[]; default?: string | number };
  const parts = [
    required && "Required.",
    description,
    choices && `One of ${choices.join(", ")}.`,
    usual !== undefined && `Default: ${usual}.`,
  ];
  return parts.filter(Boolean).join(" ").replaceAll("`", "");
}

/** `operationId` gives the route that the command's words so far ask for. */
export function withRequestHelp(command: Command, operationId: (words: string[]) => string): Command {
  const listing = (): string => {
    const [help, parameters] = [command.createHelp(), parametersOf(operationId(command.args))];
    help.prepareContext({ helpWidth: process.stdout.columns ?? 120 });
    const nameOf = ({ name }: Parameter): string => (name === "axes" ? "<axis>" : name);
    const width = Math.max(...parameters.map((parameter) => nameOf(parameter).length));
    const lines = parameters.map((parameter) => help.formatItem(nameOf(parameter), width, describe(parameter), help));
    return ["\nParameters, each written as name=value:", ...lines].join("\n");
  };
  const outputError = (text: string, write: (text: string) => void): void => {
    const [, name, joined] = /unknown option '--?([a-z][\w-]*)(?:=([^']*))?'/i.exec(text) ?? [];
    if (!name) return write(text);
    const next = process.argv[process.argv.findIndex((word) => word.replace(/^--?/, "-") === `-${name}`) + 1];
    const value = joined ?? (next === undefined || /^--/.test(next) ? "VALUE" : next);
    write(`${text}A parameter of the request has no dashes: write ${name.replaceAll("-", "_")}=${value}\n`);
  };
  return command.addHelpText("after", listing).configureOutput({ outputError });
}
