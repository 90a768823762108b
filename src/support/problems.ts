/** A place in a file that the user wrote. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Collects what is wrong with a run, so that all of it is reported at once. */
export class Problems {
  readonly errors: string[] = [];
  readonly warnings: string[] = [];

  /** Records a fault that stops the run. The message says what is wrong and how to cure it. */
  error(place: Place | undefined, message: string): void {
    this.errors.push(format(place, message));
  }

  warn(place: Place | undefined, message: string): void {
    this.warnings.push(format(place, `warning: ${message}`));
  }
}

function format(place: Place | undefined, message: string): string {
  return place === undefined ? message : `${place.file}:${place.line}:${place.column}: ${message}`;
}
