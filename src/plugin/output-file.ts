export interface OutputFile {
  /** From the output folder, with forward slashes. */
  readonly name: string;
  /** The comments that open the file. They are kept apart, so that each target gets them unchanged. */
  readonly header: string;
  readonly body: string;
}
