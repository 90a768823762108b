version: v2
modules:
  - path: proto
  - path: examples/start
