import { InvalidArgumentError, Option, type Command } from "commander";
import { parseDecimal } from "../base/numbers.js";

/** A flag that can also be set by its IRFSERVE_* variable: --cache-mb by IRFSERVE_CACHE_MB. */
export function flag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`IRFSERVE_${option.name().toUpperCase().replaceAll("-", "_")}`);
}

export function integerFlag(
  flags: string,
  description: string,
  fallback: number,
  most = Number.MAX_SAFE_INTEGER,
): Option {
  return flag(flags, description)
    .default(fallback)
    .argParser((text) => {
      const value = parseDecimal(text);
      if (value === undefined || !Number.isInteger(value) || value < 0 || value > most) {
        throw new InvalidArgumentError(
          `It must be a whole number from 0${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : " up"}.`,
        );
      }
      return value;
    });
}

/** A flag that may be repeated. Its variable separates several values by commas. */
function listFlag(flags: string, description: string): Option {
  return flag(flags, `${description}; repeat it for several`)
    .default([], "none")
    .argParser((text, earlier: string[]) => [...earlier, ...text.split(",").filter(Boolean)]);
}

export function dataStoreFlag(): Option {
  return listFlag("--data-store <name=dir>", "a GADF data store to offer under this name");
}

export function eblFlag(): Option {
  return listFlag("--ebl <name=file>", "an EBL table in XSPEC's form, which ebl=NAME then applies");
}

/** Commander switches a flag on whenever its variable is set; IRFSERVE_FORCE=false must mean off. */
export function honourFalseVariables(command: Command): void {
  for (const option of command.options) {
    const fromVariable = option.isBoolean() && command.getOptionValueSource(option.attributeName()) === "env";
    if (fromVariable && /^(|0|false|no|off)$/i.test(process.env[option.envVar ?? ""] ?? ""))
      command.setOptionValue(option.attributeName(), false);
  }
}
