"""Give a command a flag for every setting, so that flags cannot drift from `Settings`."""

import functools
import inspect
from collections.abc import Callable, Collection
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic.fields import FieldInfo

from parkgeo.settings import Settings, flag

Command = Callable[..., None]
OutFolder = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")]

_CONFIG = Annotated[
    Path | None, typer.Option(metavar="FILE.toml", help="Settings in a file. Flags override it.")
]


def with_settings(*, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Replace a command's `settings` parameter with --config and the settings' flags.

    `without` names the groups or single settings that mean nothing to the command.
    """
    fields = {
        name: field
        for name, field in Settings.model_fields.items()
        if name not in without and _extra(field)["group"] not in without
    }

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(config: Path | None, **arguments: Any) -> None:
            values = {name: arguments.pop(name) for name in fields}
            settings = Settings.from_toml(config, **values) if config else Settings(**values)
            command(settings=settings, **arguments)

        own = inspect.signature(command).parameters.values()
        added = {"config": _CONFIG} | {name: _option(name, field) for name, field in fields.items()}
        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters = [p.replace(kind=keyword) for p in own if p.name != "settings"]
        parameters += [
            inspect.Parameter(name, keyword, default=None, annotation=annotation)
            for name, annotation in added.items()
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorate


def default_text(field: FieldInfo) -> str:
    """A setting's default as it would be typed; empty where it has none."""
    if field.annotation is bool:
        return "on" if field.default else "off"
    if type(field.default) is tuple:
        return ",".join(str(Fraction(part).limit_denominator(100)) for part in field.default)
    if isinstance(field.default, float):
        return f"{field.default:g}"
    return "" if field.default in (None, {}) else str(field.default)


def _extra(field: FieldInfo) -> dict[str, Any]:
    assert isinstance(field.json_schema_extra, dict)
    return field.json_schema_extra


def _option(name: str, field: FieldInfo) -> Any:
    """Values arrive as text, so that `Settings` is the one judge of them."""
    kind: Any = list[str] if name == "columns" else str
    names, metavar, text = flag(name), _extra(field)["metavar"], field.description
    if field.annotation is bool:
        kind, names = bool, f"{names}/--no-{names[2:]}"
    elif "|" in metavar and len(metavar) > len("drive|walk"):
        metavar, text = "NAME", f"{text} One of {metavar.replace('|', ', ')}."
    option = typer.Option(
        names,
        metavar=metavar or None,
        help=f"{text} Default: {default_text(field)}." if default_text(field) else text,
        show_default=False,
        rich_help_panel=_extra(field)["group"],
    )
    return Annotated[kind | None, option]
