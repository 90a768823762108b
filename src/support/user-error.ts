/** A fault that the user can cure. Its message is printed as it is, with no stack trace, and the exit code is 1. */
export class UserError extends Error {}

/** A fault in the arguments. It is printed with a pointer to `--help`, and the exit code is 2. */
export class UsageError extends UserError {}

/** The text for an error that the user can cure, such as a file that cannot be written; undefined for a bug. */
export function describeUserError(error: unknown): string | undefined {
  return error instanceof UserError || (error instanceof Error && "syscall" in error) ? error.message : undefined;
}
