"""A panel of tasks. The browser keeps the answers, so a kernel can be lost."""

from collections.abc import Sequence
from typing import Any

from tsetse_explore.ui.answers import Verdict
from tsetse_explore.ui.goals import Goal
from tsetse_explore.ui.mysteries import Mystery
from tsetse_explore.ui.questions import Question, Task
from tsetse_explore.ui.visit import OUT_OF_DATE, Held, Visit
from tsetse_explore.ui.widget import Reply, Widget, script

__all__ = ["Task", "Tasks"]


def _not_yet(task: Question, verdict: Verdict) -> str:
    if verdict.mistake:
        return f"Not yet. {verdict.mistake.reply}"
    failing = [f"{one['text']} {one['now']}" for one in verdict.conditions if not one["met"]]
    return f"Not yet. Still to do: {' '.join(failing)}" if failing else f"Not yet. Hint: {task.hint}"


class _Answering(Visit):
    """Goals and mysteries are judged on this page's own explorers."""

    def adopt(self, held: Held) -> None:
        for task in self.widget.tasks.values():
            explorer = getattr(task, "explorer", None) or getattr(task, "experiment", None)
            if explorer and explorer.address in held.get("explorers", {}):
                self.page.visit(explorer).adopt(held["explorers"][explorer.address])

    def _task(self, key: str) -> Any:
        if key not in self.widget.tasks:
            raise ValueError(OUT_OF_DATE)
        return self.widget.tasks[key]

    def do_check(self, key: str, answer: str = "", misses: int = 0) -> Reply:
        """`misses` changes nothing: the worked answer comes only when asked for."""
        task = self._task(key)
        if isinstance(task, Mystery):
            return self._commit(task, answer)
        if isinstance(task, Goal):
            answer = task.as_answer(self.page.visit(task.explorer).values)
        verdict = task.judge(answer)
        reply = {"right": verdict.right, "answer": answer, "conditions": verdict.conditions}
        if not verdict.right:
            return reply | {"text": _not_yet(task, verdict)}
        solved = task.solved()
        return reply | solved | {"text": f"Right. {solved['text']}"}

    def _commit(self, task: Mystery, answer: str) -> Reply:
        visit = self.page.visit(task.experiment)
        if visit.trial.revealed:
            raise ValueError("You have seen this answer. Press 'Try a new mystery' for another.")
        verdict, solved = task.judge(answer, visit.trial), task.solved(visit.trial)
        visit.trial = visit.trial.model_copy(update={"answer": answer[:100], "revealed": True})
        failing = [one["now"] for one in verdict.conditions if not one["met"]]
        why = [*([verdict.mistake.reply] if verdict.mistake else []), *failing]
        missed = "That is true, but your experiments did not show it." if verdict.lucky else "Not this time."
        text = " ".join(["Right." if verdict.right else missed, *why, solved["text"]])
        reply = {"right": verdict.right, "answer": answer, "conditions": verdict.conditions}
        return reply | solved | {"text": text, "trial": visit.trial.model_dump()}

    def do_worked(self, key: str) -> Reply:
        """The page records that it was asked for. It ends a mystery."""
        task = self._task(key)
        if not isinstance(task, Mystery):
            return task.solved()
        visit = self.page.visit(task.experiment)
        solved = task.solved(visit.trial)
        visit.trial = visit.trial.model_copy(update={"revealed": True})
        return solved | {"trial": visit.trial.model_dump()}


class Tasks(Widget):
    _esm = script("notebook", "task_parts", "task_kinds", "tasks")
    visit_type = _Answering

    def __init__(self, lesson: str, tasks: Sequence[Question], first_number: int) -> None:
        super().__init__()
        self.tasks = {task.key: task for task in tasks}
        shown = [task.form() | {"number": number} for number, task in enumerate(tasks, first_number)]
        self.form = {"title": "Tasks", "lesson": lesson, "tasks": shown}
