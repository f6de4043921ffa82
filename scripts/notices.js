// The licences of other people's code that a build carries, which ask to travel with it.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const NOTICE_FILE = /^(licen[cs]e|copying|notice)|\.LICENSE\.txt$/i;

/** The folders of the packages that went into an esbuild result, built in `folder` with `metafile`. */
export function bundledPackages({ metafile }, folder) {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const roots = inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(roots)].map((root) => resolve(folder, root));
}

/** A package without a licence file has the text at the top of its code or the end of its README, or only names it. */
function licenceText(folder, { main = "index.js", author }) {
  const names = readdirSync(folder).sort();
  const read = (name) => readFileSync(join(folder, name), "utf8").trim();
  const files = names.filter((name) => NOTICE_FILE.test(name));
  if (files.length) return [...new Set(files.map(read))].join("\n\n");
  const others = names.filter((name) => /^readme/i.test(name) || name === main.replace("./", "")).map(read);
  const stated = others.flatMap((text) => /Copyright [^]{0,300}Permission is hereby[^]*?SOFTWARE\./.exec(text) ?? []);
  const holder = author?.name ?? author ?? "its authors";
  return stated[0] ?? `By ${holder}. The package names its licence and holds no text of it.`;
}

/** One text for these package folders. Packages with the same licence text share it. */
export function noticesOf(folders) {
  const byText = new Map();
  for (const folder of [...folders].sort()) {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const text = licenceText(folder, manifest);
    const title = `${manifest.name} ${manifest.version} (${manifest.license ?? "see below"})`;
    byText.set(text, (byText.get(text) ?? new Set()).add(title));
  }
  const sections = [...byText].map(([text, titles]) => `${[...titles].join("\n")}\n\n${text}\n`);
  return ["irfserve includes code of these packages, under their own licences.\n", ...sections].join(
    `\n${"=".repeat(80)}\n`,
  );
}
