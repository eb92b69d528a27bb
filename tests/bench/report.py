"""Printing figures as they are measured."""

import statistics
import time
from collections.abc import Callable


def seconds(value: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if value >= size:
            return f"{value / size:.3g} {unit}"
    return f"{value * 1e6:.3g} µs"


def megabytes(value: float) -> str:
    return f"{value / 1e6:,.0f} MB"


def per_second(value: float) -> str:
    return f"{value:,.0f}/s"


def heading(text: str) -> None:
    print(f"\n{text}", flush=True)


def figure(what: str, text: str) -> None:
    print(f"  {what:<58}{text:>10}", flush=True)


def compare(what: str, ours: float, theirs: float, peer: str, unit: Callable[[float], str] = seconds) -> None:
    ratio = f"{ours / theirs:.2f}×" if ours > theirs / 2 else f"1/{theirs / ours:.1f}"
    print(f"  {what:<58}{unit(ours):>10}  {ratio:>7} of {unit(theirs)} ({peer})", flush=True)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_time(work: Callable[[], object], runs: int) -> float:
    return statistics.median(timed(work) for _ in range(runs))
