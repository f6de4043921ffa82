import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// Top to bottom; a folder may import only from those after it. See docs/architecture.md.
const LAYERS = [
  "cli",
  "http",
  "ui",
  "service",
  "catalog",
  "compute",
  "api",
  "data-stores",
  "store",
  "demo",
  "events",
  "planning",
  "groups",
  "lists",
  "runs",
  "tables",
  "grid",
  "response",
  "sky",
  "time",
  "interpolation",
  "irf",
  "fits",
  "base",
  "kernels",
];
const FIRST_PURE_LAYER = LAYERS.indexOf("demo");

function layerRule(layer, index) {
  const forbidden =
    layer === "ui" ? LAYERS.filter((other) => other !== "ui" && other !== "api") : LAYERS.slice(0, index);
  const patterns = [{ regex: "^(\\.\\./)+index\\.js$", message: "Import the module itself." }];
  if (forbidden.length)
    patterns.push({ regex: `^(\\.\\./)+(${forbidden.join("|")})/`, message: "Imports point down the layers." });
  if (layer === "ui")
    patterns.push({
      regex: "^(\\.\\./)+api/",
      allowTypeImports: true,
      message: "The dashboard takes only types from api/.",
    });
  if (layer !== "kernels")
    patterns.push({ regex: "/kernels/(memory|compiled)\\.js$", message: "Memory and addresses stay inside kernels/." });
  if (index >= FIRST_PURE_LAYER)
    patterns.push({
      regex: "^node:(fs|net|https?|child_process)",
      message: "The library touches neither disk nor network.",
    });
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
  };
}

export default typescript.config(
  { ignores: ["dist", ".tap", "coverage", ".venv", "**/build", "src/kernels/compiled.d.ts"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["test/browser/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  // To TypeScript, AssemblyScript's i32, f64 and usize are all `number`; to its compiler, a cast is a conversion.
  { files: ["src/kernels/assembly/**/*.ts"], rules: { "@typescript-eslint/no-unnecessary-type-assertion": "off" } },
  ...LAYERS.map(layerRule),
);
