// npm runs this after installing a checkout's dependencies, and before packing it.
import { existsSync, lstatSync, readdirSync, realpathSync, renameSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const { npm_config_global, npm_config_location, npm_config_global_prefix, _PACOTE_NO_PREPARE_ } = process.env;

/**
 * For `npm install -g GIT_URL`, npm runs a second npm in a temporary clone to get the build tools. That one inherits
 * `-g`: it installs no tools, sets the package's global folder aside, and puts a link to the clone in its place, which
 * would dangle at the end. This puts the folder back. Because package.json bundles a dependency, the first npm unpacks
 * nothing else into the folder meanwhile.
 */
function undoGlobalLink() {
  const modules = join(npm_config_global_prefix, process.platform === "win32" ? "" : "lib", "node_modules");
  const folder = join(modules, "irfserve");
  if (!existsSync(folder) || !lstatSync(folder).isSymbolicLink() || realpathSync(folder) !== realpathSync(".")) return;
  unlinkSync(folder);
  const setAside = readdirSync(modules).find((name) => /^\.irfserve-\w{8}$/.test(name));
  if (setAside) renameSync(join(modules, setAside), folder);
}

if (_PACOTE_NO_PREPARE_) {
  // The first npm runs this script again when it packs the clone, so one build is enough.
  if (npm_config_global === "true" || npm_config_location === "global") undoGlobalLink();
} else {
  await import("./install.js");
  await import("./build.js");
}
