""" "Show the Python": a script that gives an explorer's result, made from the notebook's own functions."""

import functools
import inspect
import textwrap
import types
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from tsetse_explore.data.dataset import Dataset
from tsetse_explore.engines.parameters import ParameterSet


@functools.lru_cache(maxsize=1000)
def _parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def accepted(function: Callable[..., Any], scope: Mapping[str, Any]) -> dict[str, Any]:
    """The items of `scope` that `function` has arguments for."""
    return {name: scope[name] for name in _parameters(function) if name in scope}


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _names(inner)


class Script:
    def __init__(self) -> None:
        self.imports = {"from tsetse_explore.figures import draw"}
        self.definitions: dict[str, str] = {}

    def _import(self, module: str, alias: str = "") -> str:
        parent, _, name = module.rpartition(".")
        renamed = f" as {alias}" if alias and alias != name else ""
        self.imports.add((f"from {parent} import {name}" if parent else f"import {name}") + renamed)
        return alias or name

    def _public(self, thing: Any) -> str:
        """A name in the package, by way of its engine, its figure module or `analysis`."""
        parts = thing.__module__.split(".")
        return f"{self._import('.'.join(parts[: 3 if parts[1] in ('engines', 'figures') else 2]))}.{thing.__name__}"

    def function(self, function: Any) -> str:
        """Its name, after importing it, or copying it with whatever it uses from the notebook."""
        if function.__module__.startswith("tsetse_explore."):
            return self._public(function)
        if function.__name__ not in self.definitions:
            self.definitions[function.__name__] = ""
            for name in dict.fromkeys(_names(function.__code__)):
                used = function.__globals__.get(name)
                if isinstance(used, types.ModuleType):
                    self._import(used.__name__, name)
                elif isinstance(used, types.FunctionType) and used.__globals__ is function.__globals__:
                    self.function(used)
                elif isinstance(used, ParameterSet | dict | list | tuple | float | int | str):
                    self.definitions[name] = f"{name} = {self.value(used)}\n"
            del self.definitions[function.__name__]
            self.definitions[function.__name__] = textwrap.dedent(inspect.getsource(function))
        return function.__name__

    def value(self, value: Any) -> str:
        if isinstance(value, Dataset):
            self._import("tsetse_explore.data")
            return value.python
        if isinstance(value, ParameterSet):
            changes = "".join(f"\n    {name}={setting!r}," for name, setting in value.changed().items())
            return f"{self._public(type(value))}({changes}{chr(10) * bool(changes)})"
        if isinstance(value, tuple) and hasattr(value, "_asdict"):
            fields = ", ".join(f"{name}={self.value(part)}" for name, part in value._asdict().items())
            return f"{self._public(type(value))}({fields})"
        return repr(value)

    def call(self, function: Any, arguments: Mapping[str, str]) -> str:
        return f"{self.function(function)}({', '.join(f'{name}={text}' for name, text in arguments.items())})"

    def drawing(self, lines: list[str], figure: Any, arguments: Mapping[str, str]) -> str:
        """The whole script: imports, definitions, `lines`, and the figure."""
        parts = [self.function(figure), *(f"{name}={text}" for name, text in arguments.items())]
        imports = sorted(self.imports, key=lambda line: ("tsetse_explore" in line, line))
        steps = "\n".join([*lines, f"draw({', '.join(parts)})"])
        return "\n\n".join(["\n".join(imports), *(text.rstrip() for text in self.definitions.values()), steps])


def python_for(model: Callable[..., Any], figure: Callable[..., Any], inputs: Mapping[str, Any], result: Any) -> str:
    """`inputs` holds what the model and the figure were given; `result` is what the model returned."""
    script = Script()
    outputs = {name: f"result[{name!r}]" for name in result} if isinstance(result, dict) else {"result": "result"}
    to_model = accepted(model, {name: name for name in inputs})
    to_figure = accepted(figure, {name: name for name in inputs} | outputs)
    needed = [name for name in inputs if name in to_model or to_figure.get(name) == name]
    lines = [f"{name} = {script.value(inputs[name])}" for name in needed]
    lines.append(f"result = {script.call(model, to_model)}")
    return script.drawing(lines, figure, to_figure)


def python_for_experiments(
    model: Callable[..., Any],
    shown: Callable[..., Any] | None,
    figure: Callable[..., Any],
    hidden: Any,
    calls: Sequence[Mapping[str, Any]],
    inputs: Mapping[str, Any],
    revealed: bool,
) -> str:
    """The same for an `Experiment`, with the arguments of each of its `calls` of the model."""
    script = Script()
    warning = [] if revealed else ["# A stand-in, with other seeds too. Yours stays hidden until you have answered."]
    lines = [*warning, f"hidden = {script.value(hidden)}", "found = []"]
    for call in calls:
        given = {"hidden": "hidden", "earlier": "found"} | {name: script.value(value) for name, value in call.items()}
        lines.append(f"found.append({script.call(model, accepted(model, given))})")
    scope = {name: script.value(value) for name, value in accepted(figure, inputs).items()}
    scope |= {"found": "found", "truth": "hidden" if revealed else "None"}
    scope["given"] = script.call(shown, {"hidden": "hidden"}) if shown else "None"
    return script.drawing(lines, figure, accepted(figure, scope))
