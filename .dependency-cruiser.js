// The layers of docs/architecture.md, as rules for dependency-cruiser. `npm run lint` applies them.

/**
 * The top folders and files of each tree, lowest first. Each may import itself and the rows above its own, types
 * included. Those that share a row know nothing of each other.
 */
const layers = {
  runtime: [
    ["status"],
    ["host"],
    ["protocol"],
    ["memory"],
    ["message"],
    ["tree", "struct"],
    ["classes", "fields"],
    ["codegenv1", "index"],
    ...["wire", "object", "reflect", "extension", "json", "framing", "rpc", "wkt", "testing"].map((entry) => [entry]),
    ["bundling"],
  ],
  src: [
    ["support"],
    ["schema"],
    ["constants"],
    ["bounds"],
    ["model"],
    ["emit", "dynamic"],
    ["plugin"],
    ["check", "bundle", "payload"],
    ["cli"],
  ],
};

/** Matches the files of these folders, or the top files with these names. */
const within = (tree, names) => `^${tree}/(${names.join("|")})(/|[.]ts$)`;

function layerRules([tree, rows]) {
  const order = rows.flatMap((row, index) =>
    row.map((name) => ({
      name: "layer-order",
      comment: "Import only from lower layers: move what both need down, or pass it in from above.",
      from: { path: within(tree, [name]) },
      to: { path: `^${tree}/`, pathNot: within(tree, [name, ...rows.slice(0, index).flat()]) },
    })),
  );
  const stranger = { path: `^${tree}/`, pathNot: within(tree, rows.flat()) };
  const unknown = { name: "unknown-layer", comment: "Give this folder or file its place in .dependency-cruiser.js." };
  return [
    ...order,
    { ...unknown, from: stranger, to: {} },
    { ...unknown, from: { ...stranger, orphan: true }, to: {} },
  ];
}

const typesAlone = ["type-only", "type-import"];

const rules = [
  ...Object.entries(layers).flatMap(layerRules),
  {
    name: "value-cycle",
    comment: "No two files may import each other's values, directly or round a circle.",
    from: {},
    to: { circular: true, viaOnly: { dependencyTypesNot: typesAlone } },
  },
  {
    name: "runtime-stands-alone",
    comment: "The runtime imports nothing from src/, Node or any package.",
    from: { path: "^runtime/" },
    to: { pathNot: "^runtime/" },
  },
  {
    name: "not-shipped",
    comment: "The package holds no tests, scripts, benchmark or examples.",
    from: { path: "^src/" },
    to: { path: "^(test|scripts|bench|examples)/" },
  },
  {
    name: "protoplugin",
    comment: "Take protoplugin's values from src/support/protoplugin.ts, which the build frees of a compiler.",
    from: { pathNot: "^src/support/protoplugin[.]ts$" },
    to: { path: "@bufbuild/protoplugin", dependencyTypesNot: typesAlone },
  },
  {
    name: "unresolved",
    comment: "No rule can judge an import that leads nowhere.",
    from: {},
    to: { couldNotResolve: true },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: "node_modules" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
