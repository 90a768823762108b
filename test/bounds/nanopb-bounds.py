"""Asks nanopb's generator how it lays out schemas.

Usage: nanopb-bounds.py <nanopb_generator.py> < request.json > answer.json

The request has `set`, the path of a descriptor set, and `runs`. A run has `args` for the generator and the names of its
`files`. With `out` it also writes the C code there. The answer has an entry for each run.
"""

import json
import os
import runpy
import sys

sys.path.insert(0, os.path.dirname(sys.argv[1]))
nanopb = runpy.run_path(sys.argv[1])
request = json.load(sys.stdin)

with open(request["set"], "rb") as stream:
    files = {file.name: file for file in nanopb["descriptor"].FileDescriptorSet.FromString(stream.read()).file}


def declared_names(scope, prefix, path, number):
    """The full name of each message, by its path in the descriptor. nanopb's own name for it may be mangled."""
    for index, message in enumerate(scope):
        yield (*path, number, index), prefix + message.name
        yield from declared_names(message.nested_type, f"{prefix}{message.name}.", (*path, number, index), 3)


def layout_of(field, dependencies):
    keys = ("allocation", "pbtype", "rules", "max_size", "max_count", "data_item_size")
    enum = dependencies.get(str(field.ctype)) if "ENUM" in field.pbtype else None
    return {**{key: getattr(field, key) for key in keys}, "enum_intsize": enum and getattr(enum.options, "enum_intsize", 0)}


def answer(run):
    # The parser appends to its default lists, which would carry one run's arguments into the next.
    nanopb["optparser"].set_defaults(settings=[], options_path=[])
    options, _ = nanopb["optparser"].parse_args(["-q", *run["args"]])
    parsed = [nanopb["parse_file"](name, files[name], options) for name in run["files"]]
    for file in parsed:
        for other in parsed:
            file.add_dependency(other)

    result = {"layouts": {}, "sizes": {}, "ids": {}, "structs": {}}
    for file in parsed:
        package = file.fdesc.package
        names = dict(declared_names(file.fdesc.message_type, package and f"{package}.", (), 4))
        for message in file.messages:
            name = names[message.element_path]
            result["structs"][name] = str(message.name)
            if hasattr(message, "msgid"):
                result["ids"][name] = message.msgid
            size = message.encoded_size(file.dependencies) if run.get("sizes") else None
            # A size with symbols waits for that of a message which has none.
            if size is not None and not size.symbols:
                result["sizes"][name] = size.value
            for field in message.all_fields():
                if field.pbtype != "EXTENSION":
                    result["layouts"][f"{name}.{field.name}"] = layout_of(field, file.dependencies)
        for extension in file.extensions:
            result["layouts"][extension.name] = layout_of(extension, file.dependencies)

    for name in run["files"] if "out" in run else []:
        written = nanopb["process_file"](name, files[name], options, dict(zip(run["files"], parsed)))
        for part in ("header", "source"):
            with open(os.path.join(run["out"], written[f"{part}name"]), "w") as stream:
                stream.write(written[f"{part}data"])
    return result


def answer_or_refusal(run):
    try:
        return answer(run)
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


json.dump([answer_or_refusal(run) for run in request["runs"]], sys.stdout)
