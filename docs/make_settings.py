"""Rewrite the tables of settings.md from `Settings`: python docs/make_settings.py"""

from itertools import groupby
from pathlib import Path

from parkgeo.cli.options import default_text, metavar_of
from parkgeo.settings import Settings, flag, group

PAGE = Path(__file__).with_name("settings.md")


def row(name: str) -> str:
    field = Settings.model_fields[name]
    flags = f"`{flag(name)} {metavar_of(field)}".strip() + "`"
    if field.default is True:
        flags += f", `--no-{flag(name)[2:]}`"
    cells = (flags, default_text(field), field.description or "")
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"


def page() -> str:
    """The text above the first group stays as it is written."""
    text = PAGE.read_text(encoding="utf-8").partition("\n## ")[0]
    for heading, names in groupby(Settings.model_fields, group):
        text += f"\n## {heading}\n\n| Flag | Default | Meaning |\n|---|---|---|\n"
        text += "".join(map(row, names)).replace("|  |", "| |")
    return text


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
