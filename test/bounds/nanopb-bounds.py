"""Prints as JSON how nanopb lays out each field and sizes each message: nanopb-bounds.py <descriptor set> <options folder>."""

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

parsed = [nanopb["parse_file"](file.name, file, options) for file in files if not file.name.startswith("google/")]
for file in parsed:
    for other in parsed:
        file.add_dependency(other)

layouts = {}
sizes = {}
for file in parsed:
    for message in file.messages:
        size = message.encoded_size(file.dependencies)
        # A size with symbols waits for that of a message which has none.
        if size is not None and not size.symbols:
            sizes[".".join(message.name.parts)] = size.value
        for field in message.all_fields():
            if field.pbtype != "EXTENSION":
                name = ".".join([*message.name.parts, field.name])
                keys = ("allocation", "pbtype", "rules", "max_size", "max_count", "data_item_size")
                layouts[name] = {key: getattr(field, key) for key in keys}
json.dump({"layouts": layouts, "sizes": sizes}, sys.stdout)
