"""The file that 'Save my work' writes. docs/data.md describes it."""

import json
from typing import Literal

import pydantic

from tsetse_explore.ui.cases import digest

FORMAT, VERSION = "tsetse-explore-work", 2
MOST_BYTES = 2_000_000
MOST_EXPERIMENTS, MOST_TRIALS = 60, 30


class Trial(pydantic.BaseModel):
    """One go at a mystery."""

    token: str = pydantic.Field(max_length=64)
    """Fixes the hidden value and the noise."""
    experiments: list[dict[str, str]] = pydantic.Field(default=[], max_length=MOST_EXPERIMENTS)
    answer: str = ""
    revealed: bool = False

    @classmethod
    def read(cls, held: object) -> "Trial":
        try:
            return cls.model_validate(held)
        except pydantic.ValidationError:
            raise ValueError("This browser's copy of your experiments is damaged. Press 'Try a new mystery'.") from None

    @property
    def name(self) -> str:
        return digest(self.token, self.experiments, self.revealed)


class Answer(pydantic.BaseModel):
    prediction: str = ""
    answer: str = ""
    explanation: str = ""
    misses: int = 0
    right: bool | None = None
    feedback: str = ""
    worked: bool = False
    """Whether the worked answer was asked for. Version 1 lacks this field and those below."""
    result: str = ""
    best: str = ""
    """The engine's answer in words, and the prediction that it bears out, once they have been seen."""
    trials: list[Trial] = pydantic.Field(default=[], max_length=MOST_TRIALS)


class Saved(pydantic.BaseModel):
    """Settings are stored as the text that a link would hold."""

    settings: dict[str, str] = {}
    pins: list[dict[str, str]] = pydantic.Field(default=[], max_length=3)


class Work(pydantic.BaseModel):
    format: Literal["tsetse-explore-work"]
    version: Literal[1, 2]
    lesson: str
    name: str = ""
    notes: str = ""
    answers: dict[str, Answer] = {}
    explorers: dict[str, Saved] = {}


def parse(content: bytes, lesson: str) -> Work:
    try:
        raw = json.loads(content)
        if raw["format"] == FORMAT and raw["version"] > VERSION:
            raise LookupError
        work = Work.model_validate(raw)
    except (ValueError, TypeError, KeyError, RecursionError):
        raise ValueError(
            "That is not a file from 'Save my work', or it is damaged. Your work here is unchanged."
        ) from None
    except LookupError:
        raise ValueError("That file was saved by a newer tsetse-explore. Update this one to open it.") from None
    if work.lesson != lesson:
        raise ValueError(f"That file belongs to the lesson '{work.lesson[:40]}'. Open that lesson and load it there.")
    return work
