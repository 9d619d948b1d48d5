"""Reading YAML, with the line of any mistake."""

from typing import Any

import yaml

from lifetest.errors import InputError


def parse_yaml(text: bytes | str) -> Any:
    """The content of YAML text. A key may appear only once in each mapping."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)(text)
    try:
        if (root := loader.get_single_node()) is None:
            return {}
        _refuse_repeats(root, set())
        return loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        raise InputError(_explain(error)) from None
    except yaml.YAMLError:
        raise InputError("this is not YAML text: save it as UTF-8") from None


def _explain(error: yaml.MarkedYAMLError) -> str:
    mark, start = error.problem_mark, error.context_mark
    text = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
    text += f"not valid YAML: {error.problem}"
    if start and mark and start.line != mark.line:
        text += f", {error.context} from line {start.line + 1}"
    return f"{text}. Indent with spaces, close every bracket, and quote text that has ': ' in it."


def _refuse_repeats(node: yaml.Node, visited: set[int]) -> None:
    # An alias can lead back to a node that holds it.
    if isinstance(node, yaml.ScalarNode) or id(node) in visited:
        return
    visited.add(id(node))
    children = node.value
    if isinstance(node, yaml.MappingNode):
        lines: dict[str, int] = {}
        for key, _ in node.value:
            name, line = str(key.value), key.start_mark.line + 1
            if name in lines and name != "<<":
                raise InputError(
                    f"line {line}: the key {name!r} is on line {lines[name]} too, and only one "
                    "would count. Join the two, or rename one."
                )
            lines[name] = line
        children = [value for _, value in node.value]
    for child in children:
        _refuse_repeats(child, visited)
