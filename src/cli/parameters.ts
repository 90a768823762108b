import { type Parameters, parseParameters } from "../plugin/parameters.js";
import { Problems } from "../support/problems.js";
import { UserError } from "../support/user-error.js";

/** The plugin parameters that `--opt` gave. Throws a `UserError` with all that is wrong. */
export function readParameters(opts: readonly string[]): Parameters {
  const problems = new Problems();
  const parameters = parseParameters(opts.join(","), problems);
  if (problems.errors.length > 0) throw new UserError(problems.errors.join("\n"));
  return parameters;
}
