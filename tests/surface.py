"""Lists the installed package's public surface. Run it to record a release in `released/`."""

import argparse
import inspect
import json

import brp_rs
from brp_rs._cli.parser import build_parser


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def surface():
    names = {name: getattr(brp_rs, name) for name in brp_rs.__all__}
    names |= {f"plot.{name}": getattr(brp_rs.plot, name) for name in brp_rs.plot.__all__}
    members = {}
    for name, kind in [(name, kind) for name, kind in names.items() if isinstance(kind, type)]:
        ours = [base for base in kind.__mro__ if base.__module__.startswith("brp_rs")]
        own = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
        members[name] = sorted(member for member in own if not member.startswith("_"))
        members[name] += [f"is {base.__name__}" for base in kind.__mro__]
        methods = {m: vars(kind)[m] for m in members[name] if inspect.isfunction(vars(kind).get(m))}
        names |= {f"{name}.{method}": function for method, function in methods.items()}
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        flags = (action.option_strings or [action.dest] for action in parser._actions)
        members[f"brp-rs {command}"] = sorted(flag for spellings in flags for flag in spellings)
    members |= {name: list(value) for name, value in names.items() if isinstance(value, tuple)}
    members["brp_rs"] = sorted(names)
    calls = {name: parameters(value) for name, value in names.items() if callable(value)}
    return {"members": members, "calls": calls}


if __name__ == "__main__":
    for part, entries in surface().items():
        for name, value in entries.items():
            print(json.dumps([part, name, value]))
