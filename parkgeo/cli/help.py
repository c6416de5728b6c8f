"""--help, which leads with examples and shows the few flags that most need, and --help-all."""

import functools
import inspect
import os
from collections import defaultdict
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from parkgeo.settings import Settings, group

_EXAMPLES = {
    "parkgeo": ("plan --example helsinki", "init", "plan --config parkgeo.toml"),
    "init": ("init", 'init --city "Urbana, IL" --present-officers 3 --yes'),
    "plan": (
        "plan --example helsinki",
        "plan --config parkgeo.toml",
        'plan --city "Urbana, IL" --present-officers 3 --present-tickets 20000',
        "plan --streets centerlines.shp --meters meters.csv --patrol beats",
    ),
    "cover": ("cover parkgeo-plan --absent 3",),
    "compare": ("compare march-plan april-plan --out changes",),
    "inspect": ("inspect meters.csv", "inspect tickets.csv --meters meters.csv"),
    "calibrate": ("calibrate --meters meters.csv --records tickets.csv",),
    "count": ("count --config parkgeo.toml",),
    "blocks": ('blocks --city "Urbana, IL"',),
    "estimate": ("estimate --config parkgeo.toml --fine 45",),
    "sweep": ("sweep --config parkgeo.toml --vary fine=20,30,45",),
    "evaluate": ("evaluate --config parkgeo.toml --beats our-beats.gpkg",),
    "simulate": ("simulate parkgeo-plan",),
    "solve": ("solve instance.json --out routes.json",),
}
_FEW_ENOUGH = 12
"""A command with no more flags than this shows them all in --help."""
_SHOWS_ALL = "parkgeo.help_all"


def program() -> str:
    """What the user types to run parkgeo, which run.py makes known."""
    return os.environ.get("PARKGEO_PROGRAM", "parkgeo")


def with_help_all(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(help_all: bool, **arguments: Any) -> None:
        command(**arguments)

    option = typer.Option("--help-all", is_eager=True, callback=_show_all, help="Show every flag.")
    added = inspect.Parameter(
        "help_all",
        inspect.Parameter.KEYWORD_ONLY,
        default=False,
        annotation=Annotated[bool, option],
    )
    parameters = [*inspect.signature(command).parameters.values(), added]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {own.name: own.annotation for own in parameters}
    return run


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_opening(self, str(self.name), ctx, formatter)
        parameters, sections = self.get_params(ctx), defaultdict(list)
        shows_all = ctx.meta.get(_SHOWS_ALL) or len(parameters) <= _FEW_ENOUGH
        for parameter in parameters:
            name, record = str(parameter.name), parameter.get_help_record(ctx)
            if record and (shows_all or _is_basic(name)):
                is_grouped = ctx.meta.get(_SHOWS_ALL) and name in Settings.model_fields
                sections[group(name) if is_grouped else "Options"].append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records, col_max=24)


class Commands(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_opening(self, "parkgeo", ctx, formatter)
        with formatter.section("Commands"):
            formatter.write_dl([(name, own.help) for name, own in self.commands.items()])
        records = (parameter.get_help_record(ctx) for parameter in self.get_params(ctx))
        with formatter.section("Options"):
            formatter.write_dl(list(filter(None, records)))
        if ctx.meta.get(_SHOWS_ALL):
            # The other commands take some of this one's flags, and have few of their own.
            plan = self.commands["plan"]
            formatter.write_paragraph()
            plan.format_help(typer.Context(plan, ctx, "plan"), formatter)


def _write_opening(command: Any, name: str, ctx: Any, formatter: Any) -> None:
    with formatter.section("Examples"):
        formatter.write("".join(f"  {program()} {example}\n" for example in _EXAMPLES[name]))
    formatter.write_paragraph()
    command.format_usage(ctx, formatter)
    formatter.write_text(command.help)


def _is_basic(name: str) -> bool:
    if name not in Settings.model_fields:
        return True
    extra = Settings.model_fields[name].json_schema_extra
    return isinstance(extra, dict) and bool(extra["basic"])


def _show_all(ctx: typer.Context, is_wanted: bool) -> None:
    if is_wanted:
        ctx.meta[_SHOWS_ALL] = True
        typer.echo(ctx.get_help())
        raise typer.Exit
