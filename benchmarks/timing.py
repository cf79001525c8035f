"""What the benchmarks share: timing in turn, printing a row, and a year of demand."""

import math
import statistics
import time

import numpy as np


def timed(work):
    began = time.perf_counter()
    answer = work()
    return time.perf_counter() - began, answer


def race(ours, theirs, rounds=8):
    """Median seconds and last answer of each, after a warm-up.

    They take turns of 0.2 s, to share any noise. A peer that needs over 30 s is run once.
    """
    ours()
    peer_s, peer = timed(theirs)
    mine, others = [], []
    for _ in range(rounds):
        answer = _turn(ours, mine)
        peer = _turn(theirs, others) if peer_s < 30 else peer
    return (statistics.median(mine), answer), (statistics.median(others or [peer_s]), peer)


def _turn(work, times):
    end = time.perf_counter() + 0.2
    while True:
        seconds, answer = timed(work)
        times.append(seconds)
        if time.perf_counter() > end:
            return answer


def agree(ours, theirs, tolerance=1e-6):
    if not math.isclose(ours, theirs, rel_tol=tolerance):
        raise SystemExit(f"The answers differ: {ours} against the peer's {theirs}.")


def duration(seconds):
    if seconds >= 1_000:
        return f"{seconds:,.0f} s"
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def row(work, peer, ours_s, peer_s, target=None):
    """`target` is the least ratio of the peer's time to ours."""
    ratio = peer_s / ours_s
    if target is None:
        verdict = "none"
    elif ratio >= target:
        verdict = f"{target:.3g}×"
    else:
        verdict = f"{target:.3g}×, missed"
    shown = f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.2f}×"
    print(
        f"| {work} | {peer} | {duration(ours_s)} | {duration(peer_s)} | {shown} | {verdict} |",
        flush=True,
    )


def figure(what, text):
    print(f"| {what} | {text} |", flush=True)


def year_of(case):
    hours = np.arange(8760)
    shape = 0.85 + 0.1 * np.sin(2 * np.pi * hours / 24) + 0.05 * np.cos(2 * np.pi * hours / 8760)
    return case.demand_mw * shape * np.random.default_rng(0).uniform(0.98, 1.02, 8760)
