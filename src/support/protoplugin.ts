// The one module that imports protoplugin's values. That package loads a whole TypeScript compiler, for a transpiler
// that boundbuf never calls, so the build replaces this module with a bundle that leaves the transpiler out.

export {
  createEcmaScriptPlugin,
  getDeclarationString,
  getPackageComments,
  getSyntaxComments,
  safeIdentifier,
} from "@bufbuild/protoplugin";
