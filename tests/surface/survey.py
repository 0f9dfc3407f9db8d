"""Finds all that Jigsaw offers: Python names with their signatures, commands with their flags, and HTTP routes."""

import ast
import dataclasses
import inspect
import pkgutil
from collections.abc import Mapping
from functools import cached_property
from importlib import import_module
from typing import NamedTuple, is_typeddict

import typer

import jigsaw
from jigsaw.cli._app import build_app
from jigsaw.service._app import ROUTES

# Their members are public, and their constructors are not.
MADE_ONLY_BY_JIGSAW = {"AccelStream", "Analysis", "AudioStream", "GpsStream", "Recording", "Subscription"}


class Entry(NamedTuple):
    name: str
    shape: str  # a signature, or "" for an attribute
    doc: str
    members: tuple = ()


def public_modules():
    """The packages that declare `__all__`."""
    names = [found.name for found in pkgutil.iter_modules(jigsaw.__path__, "jigsaw.") if found.ispkg]
    modules = [jigsaw, *(import_module(name) for name in names if "._" not in name)]
    return [module for module in modules if hasattr(module, "__all__")]


def python_names():
    """Each module's entries. What is offered twice is described where it is first met."""
    homes, found = {}, {}
    for module in public_modules():
        found[module] = []
        for name in module.__all__:
            value = getattr(module, name)
            home = homes.setdefault((name, id(value)), module)
            same = Entry(name, f" = {home.__name__}.{name}", "")
            found[module].append(_entry(name, value) if home is module else same)
    return found


def _entry(name, value):
    if inspect.isclass(value):
        return Entry(name, _class_shape(value), _doc(value), tuple(_members(value)))
    if inspect.isroutine(value):
        return Entry(name, _signature(value), _doc(value))
    return Entry(name, "", "")


def _doc(value):
    made_up = inspect.isclass(value) and (value.__doc__ or "").startswith(f"{value.__name__}(")
    return "" if made_up else inspect.cleandoc(value.__doc__ or "")


def _class_shape(cls):
    if issubclass(cls, BaseException):
        return f": {', '.join(base.__name__ for base in cls.__bases__)}"
    return "" if is_typeddict(cls) or cls.__name__ in MADE_ONLY_BY_JIGSAW else _signature(cls)


def _signature(function):
    parameters = []
    for one in inspect.signature(function).parameters.values():
        if one.name not in ("self", "cls") and not one.name.startswith("_"):
            parameters.append(one.replace(annotation=one.empty, default=_shown(one.default)))
    return str(inspect.Signature(parameters))


class _Text(str):
    __repr__ = str.__str__


def _shown(default):
    if isinstance(default, Mapping):
        return dict(default)
    return _Text(default.__name__) if inspect.isroutine(default) else default


def _members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("jigsaw")]
    fields = cls._fields if issubclass(cls, tuple) else [one.name for one in _dataclass_fields(cls)]
    fields = () if cls.__name__ in MADE_ONLY_BY_JIGSAW else fields  # others are in the signature
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base), *_assigned(base))}
    for name in sorted(names - set(fields)):
        if name.startswith("_"):
            continue
        member = inspect.getattr_static(cls, name, None)
        if isinstance(member, property | cached_property):
            yield Entry(name, "", _doc(member))
        elif inspect.isfunction(inspect.unwrap(member)):  # through static and class methods too
            yield Entry(name, _signature(getattr(cls, name)), _doc(getattr(cls, name)))
        else:
            yield Entry(name, "", "")


def _dataclass_fields(cls):
    return [one for one in dataclasses.fields(cls) if one.init] if dataclasses.is_dataclass(cls) else []


def _assigned(cls):
    """The attributes that a class's methods set on `self`."""
    try:
        tree = ast.parse(inspect.getsource(cls))
    except OSError:
        return []
    stored = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store))
    return [node.attr for node in stored if getattr(node.value, "id", "") == "self"]


def commands(command=None, name="jigsaw"):
    """An entry a command, whose members are its arguments and flags."""
    command = command or typer.main.get_command(build_app())
    yield Entry(name, "", inspect.cleandoc(command.help or ""), tuple(map(_parameter, command.params)))
    for word, below in sorted(getattr(command, "commands", {}).items()):
        yield from commands(below, f"{name} {word}")


def _parameter(one):
    if one.param_type_name == "argument":
        name = (one.metavar or one.name.upper()) + "..." * (one.nargs == -1)
        return Entry(name if one.required else f"[{name}]", "", one.help or "")
    name = ", ".join([*one.opts, *one.secondary_opts])
    if one.is_flag:
        return Entry(name, "", one.help or "")
    default = " (required)" if one.required else "" if one.default in (None, (), "") else f" = {one.default}"
    return Entry(f"{name} {one.metavar or 'VALUE'}", default, one.help or "")


def listing():
    """A line for each thing that a program may rely on."""
    lines = []
    for module, entries in python_names().items():
        for entry in entries:
            name = f"{module.__name__}.{entry.name}"
            lines += [name + entry.shape, *(f"{name}.{one.name}{one.shape}" for one in entry.members)]
    for entry in commands():
        lines += [entry.name, *(f"{entry.name} {one.name}{one.shape}" for one in entry.members)]
    return lines + list(ROUTES)
