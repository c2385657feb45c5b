"""The shipped lessons."""

import tomllib
from dataclasses import dataclass
from functools import cache

from soa_gui.core.resources import resource_path


@dataclass(frozen=True)
class Page:
    """What to read, and the name of the window's set-up that goes with it."""

    show: str
    text: str


@dataclass(frozen=True)
class Lesson:
    title: str
    figure: str
    pages: tuple[Page, ...]

    @property
    def name(self) -> str:
        return f"{self.title} ({self.figure})" if self.figure else self.title


@cache
def lessons() -> tuple[Lesson, ...]:
    entries = tomllib.loads(resource_path("lessons.toml").read_text(encoding="utf-8"))["lesson"]
    return tuple(
        Lesson(entry["title"], entry.get("figure", ""), tuple(Page(**p) for p in entry["page"]))
        for entry in entries
    )
