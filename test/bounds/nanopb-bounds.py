"""Prints as JSON how nanopb's generator lays out each field: nanopb-bounds.py <descriptor set> <options folder>."""

import json
import runpy
import shutil
import sys

from google.protobuf.descriptor_pb2 import FileDescriptorSet

script = shutil.which("nanopb_generator.py") or sys.exit("nanopb_generator.py is not on the PATH")
nanopb = runpy.run_path(script)
options, _ = nanopb["optparser"].parse_args(["-I", sys.argv[2]])

with open(sys.argv[1], "rb") as stream:
    files = FileDescriptorSet.FromString(stream.read()).file

layouts = {}
for file in files:
    if file.name.startswith("google/"):
        continue
    for message in nanopb["parse_file"](file.name, file, options).messages:
        for field in message.all_fields():
            if field.pbtype != "EXTENSION":
                name = ".".join([*message.name.parts, field.name])
                keys = ("allocation", "pbtype", "rules", "max_size", "max_count", "data_item_size")
                layouts[name] = {key: getattr(field, key) for key in keys}
json.dump(layouts, sys.stdout)
