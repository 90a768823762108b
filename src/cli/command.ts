import { type ParseArgsConfig, parseArgs } from "node:util";
import { UsageError } from "../support/user-error.js";

/** What each command's file exports, as `command`. */
export interface Command {
  /** Printed for `--help`, which a command need not handle itself. */
  readonly help: string;
  /** Takes the arguments after the command's name and gives the exit code. Throws `UserError` for bad input. */
  run(args: string[]): number | Promise<number>;
}

type Flags = NonNullable<ParseArgsConfig["options"]>;
type Arguments<T extends Flags> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>;

export function parseArguments<const T extends Flags>(args: string[], options: T): Arguments<T> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    // The rest of Node's message is advice on positional arguments that start with a dash.
    throw new UsageError((error as Error).message.replace(/\. To specify a positional.*/s, ""));
  }
}
