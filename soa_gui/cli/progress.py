"""A job's progress as a bar on stderr."""

import sys

from tqdm import tqdm

from soa_gui.core.jobs import Job, Progress, Result, finish

_LAYOUT = "{desc:<28} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"


def run_with_bar(job: Job[Result], *, quiet: bool = False) -> Result:
    # A log file wants a line now and then, not ten a second.
    interval = 0.1 if sys.stderr.isatty() else 5.0
    with tqdm(
        total=1.0, bar_format=_LAYOUT, disable=quiet, leave=False, mininterval=interval, miniters=0
    ) as bar:

        def show(progress: Progress) -> None:
            best = progress.values.get("best")
            bar.set_description_str(progress.stage, refresh=False)
            bar.set_postfix_str("" if best is None else f"best {best:.6g}", refresh=False)
            bar.update(min(progress.fraction, 1.0) - bar.n)

        return finish(job, show)
