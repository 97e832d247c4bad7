import io
import signal

import pytest
from rich.console import Console

from app.cli import progress, terminal


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_one_signal_asks_to_stop_and_a_second_interrupts(number):
    usual = signal.getsignal(number)
    with progress.stop_requests() as requested:
        assert not requested()
        signal.raise_signal(number)
        assert requested()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(number)
    assert signal.getsignal(number) is usual


@pytest.mark.parametrize("on_a_terminal", [False, True])
def test_the_first_and_the_last_best_are_always_shown(monkeypatch, on_a_terminal):
    console = Console(file=io.StringIO(), force_terminal=on_a_terminal, highlight=False, width=100)
    monkeypatch.setattr(progress, "err", console)
    monkeypatch.setattr(terminal, "err", console)
    with progress.CostDisplay(time_limit=None) as display:
        display.set_elapsed(1000)
        for cost in (3000, 2000, 1000):
            display.show(cost, vehicles=2, unserved=0)
    printed = console.file.getvalue()
    assert "cost 3,000.00  vehicles 2\n" in printed
    assert "cost 2,000.00  vehicles 2\n" not in printed
    assert printed.endswith("cost 1,000.00  vehicles 2\n")
