import type { DescMethod, DescService } from "@bufbuild/protobuf";
import type { Lookup } from "./fields.js";
import { camelCase, objectScope, type Scope } from "./names.js";
import type { MessageModel } from "./types.js";

export interface ServiceModel {
  readonly desc: DescService;
  readonly name: string;
  readonly methods: readonly MethodModel[];
}

export interface MethodModel {
  readonly desc: DescMethod;
  readonly name: string;
  /** What gRPC calls it by: `/pkg.Service/Method`. */
  readonly path: string;
  readonly input: MessageModel;
  readonly output: MessageModel;
}

/** Call it once all else in the file is named, so that adding a service to a schema renames nothing. */
export function buildService(desc: DescService, fileScope: Scope, lookup: Lookup): ServiceModel {
  const scope = objectScope();
  return {
    desc,
    name: fileScope.claim(desc.name),
    methods: desc.methods.map((method) => ({
      desc: method,
      name: scope.claim(camelCase(method.name).replace(/^[A-Z]/, (first) => first.toLowerCase())),
      path: `/${desc.typeName}/${method.name}`,
      input: lookup.messageOf(method.input),
      output: lookup.messageOf(method.output),
    })),
  };
}
