/** The result of one step from the entry to the script. */
export interface Stage {
  readonly code: string;
  /** A source map, as JSON, from `code` to the step's input; empty unless it was asked for. */
  readonly map: string;
}

/** What is wrong with the program or the options, a problem to a line, each with its cure. */
export class BundleError extends Error {}
