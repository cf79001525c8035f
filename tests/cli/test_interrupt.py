import json
import signal

import pytest

from nedpf.cli import main
from nedpf.cli.messages import ProgressReporter
from tests.horizon.windowing import roll_by


@pytest.mark.parametrize(
    ("number", "usual"),
    [(signal.SIGINT, signal.default_int_handler), (signal.SIGTERM, signal.SIG_DFL)],
)
def test_the_first_signal_prints_what_is_done_and_arms_the_second(
    number, usual, tmp_path, monkeypatch, capsys
):
    roll_by(monkeypatch, 24, 24)
    fleet = tmp_path / "fleet.csv"
    rows = [f"U{i},{10 + i},{60 + i},{10 + i},5,50" for i in range(8)]
    fleet.write_text("\n".join(["name,p_min,p_max,b,c,start_cost", *rows]))
    profile = tmp_path / "profile.csv"
    profile.write_text("\n".join(["hour,demand", *(f"{t},100" for t in range(1, 601))]))
    handlers = []

    def press_in_the_second_window(_reporter, text, _done):
        if text.startswith("Periods 25 ") and not handlers:
            signal.raise_signal(number)
            handlers.append(signal.getsignal(number))

    monkeypatch.setattr(ProgressReporter, "__call__", press_in_the_second_window)
    before = signal.signal(number, usual)
    try:
        code = main(["profile", str(fleet), str(profile), "--allow-off", "--json"])
        handlers.append(signal.getsignal(number))
    finally:
        signal.signal(number, before)
    out, err = capsys.readouterr()
    statuses = [period["status"] for period in json.loads(out)["periods"]]
    assert (code, statuses[0], statuses[-1]) == (130, "best-found", "unsolved")
    assert handlers == [signal.SIG_DFL, usual]
    assert err.count("was stopped before this period") == 1
