#!/usr/bin/env python3
"""Writes each command's keywords into both packages, for editors to complete. Run it after a change to any option."""

import argparse
import ast
import json
import keyword
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
NOTICE = "Each command's keywords, for editors to complete. bindings/keywords.py writes this file."
TYPES = {"switch": "bool", "axis": "Axis"}
# These mean something only in a shell.
FOR_SHELLS = ("json", "shard")

Option = dict[str, Any]


def catalogue(webstab: str) -> list[Option]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "call.json").write_text('{"task": "options"}')
        subprocess.run([webstab, "call-from-r", Path(folder, "call.json")], check=True)
        options: list[Option] = json.loads(Path(folder, "reply.json").read_text())["value"]
    return [option for option in options if option["key"] not in FOR_SHELLS]


def functions() -> dict[str, list[str]]:
    """The commands that Python has a function for, each with the parameters that it names itself."""
    sources = [(HERE / "python/webstab" / name).read_text() for name in ["_verbs.py", "_experiments.py"]]
    defined = [node for source in sources for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    return {
        node.name.replace("_", "-"): [one.arg.removesuffix("_") for one in node.args.args + node.args.kwonlyargs]
        for node in defined
        if node.decorator_list
    }


def groups(options: list[Option], command: str) -> dict[str, list[Option]]:
    """Its own options first, and then those that it shares with others."""
    own = [option for option in options if command in option["commands"]]
    reading = [option for option in options if option["is_for_reading"]]
    shared = {"reading": reading} if all(option in own for option in reading) else {}
    shared["running"] = [option for option in options if not option["commands"]]
    return {"own": [option for option in own if all(option not in group for group in shared.values())], **shared}


def python(options: list[Option]) -> str:
    def declared(name: str, bases: str, own: list[Option]) -> str:
        keys = [(one["key"] + "_" * keyword.iskeyword(one["key"]), TYPES.get(one["kind"])) for one in own]
        fields = "".join(f"    {key}: {f'{kind} | None' if kind else 'Any'}\n" for key, kind in keys)
        return f"\n\nclass {name}({bases}, total=False):\n" + (fields or "    pass\n")

    text = f'"""{NOTICE}"""\n\nfrom typing import Any, TypedDict\n\nfrom webstab._keys import Axis\n'
    for name, group in list(groups(options, "profile").items())[1:]:
        text += declared(f"_{name.title()}", "TypedDict", group)
    for command, named in functions().items():
        parts = groups(options, command)
        own = [option for option in parts.pop("own") if option["key"] not in named]
        text += declared(command.title().replace("-", ""), ", ".join(f"_{name.title()}" for name in parts), own)
    return text


def r(options: list[Option]) -> str:
    def vector(own: list[Option], shared: list[str], indent: str) -> str:
        items = ", ".join([*(f'"{option["key"]}"' for option in own), *shared])
        return f"c(\n{textwrap.indent(textwrap.fill(items, 114), indent + '  ')}\n{indent})"

    text = f"# {NOTICE}\n\n"
    for name, group in list(groups(options, "profile").items())[1:]:
        text += f"{name}_keywords <- {vector(group, [], '')}\n\n"
    entries = []
    for command in functions():
        parts = groups(options, command)
        entries.append(f"  `{command}` = {vector(parts.pop('own'), [f'{name}_keywords' for name in parts], '  ')}")
    return text + "keywords <- list(\n" + ",\n".join(entries) + "\n)\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("webstab", help="the path of the command")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a file is out of date")
    arguments = parser.parse_args()
    options = catalogue(arguments.webstab)
    for file, text in [(HERE / "python/webstab/_keywords.py", python(options)), (HERE / "r/R/keywords.R", r(options))]:
        if not arguments.check:
            file.write_text(text)
        elif file.read_text() != text:
            sys.exit(f"{file} is out of date; run bindings/keywords.py")


if __name__ == "__main__":
    main()
