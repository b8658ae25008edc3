"""How often each mystery is solved by a sound experiment, and by luck."""

from collections.abc import Iterator

from tests.support import notebooks, tasks


def pass_rates() -> Iterator[str]:
    for name in notebooks.LESSONS:
        for task in (task for task in notebooks.lesson(name).all_tasks.values() if task.kind == "mystery"):
            sound, blind = tasks.pass_rates(task, [task.done_well(f"class {n}") for n in range(300)])
            yield f"{name}, 300 simulated students: a sound design passes {sound:.0%}, and one fixed answer {blind:.0%}"
