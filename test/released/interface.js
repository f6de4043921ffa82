// What a built checkout offers to programs, as one fact a line.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import ts from "typescript";

export const cliOf = (root) => join(root, "dist/cli/main.js");
export const runCliOf = async (root, ...args) =>
  (await promisify(execFile)(process.execPath, [cliOf(root), ...args], { maxBuffer: 1 << 26 })).stdout;

const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);

export async function* routeFacts(root) {
  const { paths, components } = JSON.parse(await runCliOf(root, "openapi"));
  function* choices(schema = {}) {
    if (schema.$ref) yield* choices(components.schemas[schema.$ref.split("/").at(-1)]);
    yield* schema.enum ?? ("const" in schema ? [schema.const] : []);
    for (const part of schema.anyOf ?? schema.oneOf ?? (schema.items ? [schema.items] : [])) yield* choices(part);
  }
  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, { operationId, parameters = [], requestBody, responses }] of Object.entries(operations)) {
      const route = `${method.toUpperCase()} ${path}`;
      yield `${route}\tis ${operationId}`;
      for (const { name, required, schema } of parameters) {
        yield `${route}\ttakes ${name}`;
        if (!required) yield `${route}\tworks without ${name}`;
        for (const choice of choices(schema)) yield `${route}\ttakes ${name}=${choice}`;
      }
      for (const type of Object.keys(requestBody?.content ?? {})) yield `${route}\treads ${type}`;
      for (const type of Object.keys(responses[200]?.content ?? {})) yield `${route}\tgives ${type}`;
    }
  }
}

export async function* commandFacts(root) {
  const commands = matches((await runCliOf(root, "--help")).split("Commands:")[1], /^ {2}(?!help)(\w+)/gm);
  for (const command of commands) {
    const help = await runCliOf(root, command, "--help");
    const flags = matches(help, /^ {2}((?:-\w, )?--[\w-]+)/gm).flatMap((names) => names.split(", "));
    for (const name of [...flags, ...matches(help, /env:\s+(\w+)/g)]) yield `irfserve ${command}\t${name}`;
  }
}

export async function* exportFacts(root) {
  for (const [name, value] of Object.entries(await import(pathToFileURL(join(root, "dist/index.js")))))
    yield `library\t${name}: ${typeof value}`;

  const entry = join(root, "src/index.ts");
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, lib: ["lib.es2023.d.ts"], types: [] });
  const checker = program.getTypeChecker();
  for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (!(symbol.flags & ts.SymbolFlags.Type)) continue;
    yield `library's types\t${exported.name}`;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) continue;
    for (const member of type.getProperties()) {
      const declaration = member.declarations?.[0];
      const isPrivate = declaration && ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private;
      const isBuiltIn = declaration && program.isSourceFileDefaultLibrary(declaration.getSourceFile());
      if (!isPrivate && !isBuiltIn) yield `library's types\t${exported.name}.${member.name}`;
    }
  }

  const folder = join(root, "clients/python/src/irfserve");
  const python = (name) => readFileSync(join(folder, name), "utf8");
  for (const name of matches(python("__init__.py"), /^ {4}"(\w+)",/gm)) yield `Python client\t${name}`;
  // The client inherits the calls of these files.
  for (const file of readdirSync(folder).filter((name) => /^_(client|\w*calls)\.py$/.test(name)))
    for (const name of matches(python(file), /^ {4}def ([a-z]\w*)/gm)) yield `Python client\tClient.${name}`;
}
