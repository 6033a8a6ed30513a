"""Ctrl-C, for the tests."""

import gc
import signal

import pytest
from cysignals.alarm import AlarmInterrupt, cancel_alarm


def interrupt(run, seconds):
    """Python drops an interrupt that lands in a finalizer, so avoid those, and repeat it."""
    gc.disable()
    try:
        with pytest.raises(AlarmInterrupt):
            signal.setitimer(signal.ITIMER_REAL, seconds, 0.2)
            try:
                run()
            finally:
                cancel_alarm()
    finally:
        gc.enable()
