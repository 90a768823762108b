# What `npm start` generates. With boundbuf installed as a package, the plugin is `local: protoc-gen-boundbuf`.
version: v2
inputs:
  - directory: examples/start
plugins:
  - local: [node, --import, tsx, src/plugin/main.ts]
    out: examples/start/gen
    strategy: all
