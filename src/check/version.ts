import type { DescFile } from "@bufbuild/protobuf";
import { nanopbNamesIn } from "../bounds/nanopb/index.js";
import type { Names } from "../bounds/nanopb/names.js";
import { findSideFile, sideFileNameOf, travels } from "../bounds/nanopb/side-files.js";
import type { ReadSideFile, SideFile } from "../bounds/types.js";
import { buildModel, type MessageModel, type Model, type ModelOptions } from "../model/index.js";
import type { Parameters } from "../plugin/parameters.js";
import { isOptionsFile } from "../schema/options-files.js";
import { type Schemas, withSourcePath } from "../schema/schemas.js";
import { displayPath } from "../support/paths.js";
import { type Place, Problems } from "../support/problems.js";
import { UserError } from "../support/user-error.js";

/** One version of a project's schemas, with its bounds resolved as the generator would. */
export class Version {
  readonly schemas: Schemas;
  readonly model: Model;
  readonly warnings: readonly string[];
  readonly options: Omit<ModelOptions, "generated">;
  private readonly names = new Map<DescFile, Names>();

  /** Throws a `UserError` with all that is wrong. */
  constructor(schemas: Schemas, parameters: Parameters, readSideFile: ReadSideFile) {
    this.schemas = schemas;
    const problems = new Problems();
    const options = { ...parameters, onlyMeasures: true, generated: schemas.files, readSideFile };
    this.options = options;
    this.model = buildModel(schemas.allFiles, options, problems);
    this.warnings = problems.warnings.map((problem) => withSourcePath(problem, schemas));
    const errors = problems.errors.map((problem) => withSourcePath(problem, schemas));
    if (errors.length > 0) throw new UserError([...this.warnings, ...errors].join("\n"));
  }

  messagesIn(files: readonly DescFile[]): MessageModel[] {
    return files.filter((file) => !isOptionsFile(file)).flatMap((file) => this.model.fileOf(file).messages);
  }

  /** The files, imports included, that describe what goes over the link, and are the project's to change. */
  get ownFiles(): DescFile[] {
    return this.schemas.allFiles.filter(travels);
  }

  sideFileOf(file: DescFile): SideFile | undefined {
    return findSideFile(file, this.options);
  }

  sideFileNameOf(file: DescFile): string {
    return sideFileNameOf(file.proto.name, this.options.optionsFile);
  }

  nanopbNamesIn(file: DescFile): Names {
    if (!this.names.has(file)) this.names.set(file, nanopbNamesIn(file, this.options));
    return this.names.get(file)!;
  }

  /** The place, with a path that an editor can open. */
  locate(place: Place): Place {
    return { ...place, file: this.pathOf(place.file) };
  }

  /** The same for a bound's source, such as `nanopb max_size at a/b.proto:12`. */
  locateSource(source: string): string {
    return source.replace(/(?<= at ).+(?=:\d+$)/, (name) => this.pathOf(name));
  }

  pathOf(name: string): string {
    const path = this.schemas.paths.get(name);
    return path === undefined ? name : displayPath(path);
  }
}
