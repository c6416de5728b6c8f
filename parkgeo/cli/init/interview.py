"""Ask what the flags and the files leave open, and show each file's reading when it is named."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from parkgeo.cli import terminal
from parkgeo.cli.init import readings
from parkgeo.cli.init.questions import QUESTIONS
from parkgeo.cli.init.readings import Reading
from parkgeo.errors import InputError
from parkgeo.outputs.inspection.card import finding_and_answers
from parkgeo.settings import Settings, flag

Reader = Callable[[Settings], Reading]

_STANDS_FOR_A_VALUE = ("X", "N", "NAME", "FILE")


@dataclass
class Interview:
    settings: Settings
    asks: bool
    """Whether there is someone to answer."""
    _doubts: dict[Reader | None, list[str]] = field(default_factory=dict)
    """For each file, those that were left open."""
    _stated: set[str] = field(default_factory=set)
    """The settings that the files make it needless to ask for."""

    @property
    def doubts(self) -> list[str]:
        return list(dict.fromkeys(doubt for own in self._doubts.values() for doubt in own))

    def hold(self) -> None:
        if self.asks:
            terminal.say("Press Enter to skip a question. Every answer can be changed later.")
        self._ask_for_the_place()
        self._ask("meters", readings.of_meters)
        if not self.settings.meters:
            self._ask("paid_zone", readings.of_districts)
        self._ask("records", readings.of_records)
        self._ask("paid_hours", readings.of_hours)
        for name in ("price", "fine", "present_officers", "present_tickets", "mode"):
            self._ask(name)

    def _ask_for_the_place(self) -> None:
        if self.settings.example:
            return
        if not self.settings.streets:
            self._ask("city")
        city, titled = self.settings.city, self.settings
        self.settings = titled.changed(city=None, title=titled.title or city)
        self._ask("streets", readings.of_streets)
        if self.settings.streets:
            return
        if not (city or self.asks):
            raise InputError('Say where to plan, with --city "Urbana, IL" or --streets FILE.')
        self.settings = titled
        if not city:
            terminal.fail("A plan needs a city or a street file.")
            self._ask_for_the_place()

    def _ask(self, name: str, read: Reader | None = None) -> None:
        """A wrong flag ends the run, but a wrong answer is only asked for again."""
        if self.settings.given(name):
            self._take(self.settings, read)
            return
        question = QUESTIONS[name]
        skip = f" (Enter: {question.if_skipped})" if question.if_skipped else ""
        while name not in self._stated and (answer := self._answer_to(question.text + skip)):
            try:
                self._take(self.settings.changed(**{name: question.value_of(answer)}), read)
            except InputError as error:
                terminal.fail(str(error))
            else:
                return

    def _take(self, settings: Settings, read: Reader | None) -> None:
        reading = read(settings) if read else Reading()
        for card in reading.cards:
            terminal.say("")
            terminal.show_card(card)
        for doubt in reading.doubts:
            if doubt not in self.doubts and (cure := self._cure_for(doubt, settings)):
                self._take(settings.changed(**cure), read)
                return
        self._doubts[read] = list(reading.doubts)
        self.settings, self._stated = settings, self._stated | reading.stated

    def _cure_for(self, doubt: str, settings: Settings) -> dict[str, Any]:
        """Show a doubt, and return the settings of the answer that the user picks, if any."""
        finding, answers = finding_and_answers(doubt)
        cures = [(_settings_of(option, settings), option, outcome) for option, outcome in answers]
        cures = [cure for cure in cures if cure[0]]
        if not (self.asks and cures):
            terminal.doubt(doubt)
            return {}
        terminal.doubt(finding)
        by_number = {str(number): cure for number, cure in enumerate(cures, start=1)}
        for number, (_, option, outcome) in by_number.items():
            terminal.say(f"  {number}. {option} {outcome}")
        while answer := self._answer_to("Which is right? Type its number. (Enter: none of them)"):
            if answer in by_number:
                return by_number[answer][0]
        return {}

    def _answer_to(self, question: str) -> str:
        answer = terminal.ask(question) if self.asks else None
        self.asks = answer is not None
        return answer or ""


def _settings_of(option: str, settings: Settings) -> dict[str, Any]:
    """Return nothing for an option that is not complete, such as "--price X"."""
    typed, value = shlex.split(option)
    name = next((name for name in Settings.model_fields if flag(name) == typed), None)
    if name is None or value.rpartition("=")[2] in _STANDS_FOR_A_VALUE:
        return {}
    if isinstance(earlier := getattr(settings, name), dict):
        role, _, column = value.partition("=")
        return {name: earlier | {role: column}}
    return {name: value}
