#!/usr/bin/env node
import { Command } from "commander";
import { IrfError } from "../base/errors.js";
import { VERSION } from "../base/version.js";
import { honourFalseVariables } from "./flags.js";

process.setSourceMapsEnabled(true);

/** The modules in commands/, and the commands of each. */
const MODULES = {
  serve: ["serve"],
  init: ["init"],
  check: ["check"],
  get: ["get"],
  validate: ["validate"],
  runs: ["runs", "intervals", "track", "dl3", "next", "select"],
  planning: ["sensitivity", "detection", "plan"],
  groups: ["groups"],
  template: ["template"],
  store: ["push", "prune"],
  demo: ["demo"],
  openapi: ["openapi"],
};

const program = new Command("irfserve")
  .description("Interpolate gamma-ray telescope response functions between simulated templates.")
  .version(VERSION)
  .hook("preAction", (_program, command) => honourFalseVariables(command));

// Only the module that is called for is loaded, which keeps start-up short; the help needs them all.
const called = Object.entries(MODULES).find(([, commands]) => commands.includes(process.argv[2]));
for (const name of called ? [called[0]] : Object.keys(MODULES)) {
  const { commands } = (await import(`./commands/${name}.js`)) as { commands: Command[] };
  for (const command of commands) program.addCommand(command);
}

try {
  await program.parseAsync();
} catch (error) {
  const { code, syscall } = error as NodeJS.ErrnoException;
  // A reader such as `head` has seen enough.
  if (code === "EPIPE") process.exit(0);
  console.error(error instanceof IrfError || syscall ? `error: ${(error as Error).message}` : error);
  process.exit(1);
}
