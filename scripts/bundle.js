// `node scripts/bundle.js FOLDER` joins the built dist/ and its dependencies into a program that needs nothing but Node.
// The Python wheel holds it.
import { build } from "esbuild";
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { bundledPackages, noticesOf } from "./notices.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DIST = join(ROOT, "dist");
const out = resolve(process.argv[2]);

/** What is loaded by its path: programs, threads, and the jobs that a thread imports. */
function entryPoints() {
  const modules = readdirSync(DIST, { recursive: true })
    .map((name) => name.replaceAll(sep, "/"))
    .filter((name) => name.endsWith(".js") && !/^(chunks\/|ui|cli\/main\.)/.test(name));
  const loaded = modules.flatMap((name) => {
    const code = readFileSync(join(DIST, name), "utf8");
    const threads = [...code.matchAll(/new URL\("(\.[^"]+\.js)", import\.meta\.url\)/g)];
    return [...threads.map(([, path]) => join(name, "..", path)), ...(/: import\.meta\.url/.test(code) ? [name] : [])];
  });
  const named = ["cli/engine.js", ...loaded].map((name) => [name.slice(0, -".js".length), `./${name}`]);
  return { "cli/main": "./cli/program.js", ...Object.fromEntries(named) };
}

/** Atop each file. The packages that are CommonJS need a `require` for Node's own modules. */
const PRELUDE = `import { createRequire as requireFrom } from "node:module";
const require = requireFrom(import.meta.url);
const DIST_URL = import.meta.url.slice(0, import.meta.url.lastIndexOf("/dist/") + "/dist/".length);`;

/** Each module keeps its own address wherever its code lands, and a late `require` gets bundled too. */
function relocated({ path }) {
  const fromDist = relative(DIST, path).replaceAll(sep, "/");
  if (fromDist.startsWith("..")) return undefined;
  const contents = readFileSync(path, "utf8")
    .replaceAll("createRequire(import.meta.url)(", "require(")
    // Node gives a CommonJS package's exports their names; a chunk has them only under `default`.
    .replaceAll(/\bimport\("(?!\.|node:)[^"]+"\)/g, "$&.then((loaded) => ({ ...loaded.default, ...loaded }))")
    .replaceAll("import.meta.url", `(DIST_URL + ${JSON.stringify(fromDist)})`);
  return { contents };
}

rmSync(join(out, "dist"), { recursive: true, force: true });
const result = await build({
  absWorkingDir: DIST,
  entryPoints: entryPoints(),
  outdir: join(out, "dist"),
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  metafile: true,
  // Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: "none",
  platform: "node",
  format: "esm",
  // It starts its threads from a file of its own.
  external: ["piscina"],
  banner: { js: PRELUDE },
  plugins: [{ name: "relocate", setup: ({ onLoad }) => onLoad({ filter: /\.js$/ }, relocated) }],
  logLevel: "warning",
});

const runs = (path) => statSync(path).isDirectory() || !/\.(map|ts)$/.test(path);
for (const path of [
  "openapi",
  "dist/ui",
  "dist/ui-docs",
  "node_modules/piscina/dist",
  "node_modules/piscina/package.json",
])
  cpSync(join(ROOT, path), join(out, path), { recursive: true, filter: runs });

const { name, version, type, license } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
writeFileSync(join(out, "package.json"), JSON.stringify({ name, version, type, license }));
const server = noticesOf([...bundledPackages(result, DIST), join(ROOT, "node_modules/piscina")]);
writeFileSync(join(out, "NOTICES.txt"), `${server}\n${readFileSync(join(DIST, "NOTICES.txt"), "utf8")}`);
