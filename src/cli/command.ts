import { type ParseArgsConfig, parseArgs } from "node:util";

/** What each command's file exports, as `command`. */
export interface Command {
  /** Printed for `--help`, which a command need not handle itself. */
  readonly help: string;
  /** Takes the arguments after the command's name and gives the exit code. Throws `UserError` for bad input. */
  run(args: string[]): number | Promise<number>;
}

/** A fault that the user can cure. Its message is printed as it is, with no stack trace, and the exit code is 1. */
export class UserError extends Error {}

/** A fault in the arguments. It is printed with a pointer to `--help`, and the exit code is 2. */
export class UsageError extends UserError {}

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

/** The text for an error that the user can cure, such as a file that cannot be written; undefined for a bug. */
export function describeUserError(error: unknown): string | undefined {
  return error instanceof UserError || (error instanceof Error && "syscall" in error) ? error.message : undefined;
}
