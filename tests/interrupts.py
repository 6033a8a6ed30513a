"""Ctrl-C, for the tests."""

import gc
import signal

import pytest
from cysignals.alarm import AlarmInterrupt, cancel_alarm


def interrupt(run, seconds):
    """Python drops an interrupt that lands in a finalizer, so avoid those, and repeat it."""
    gc.disable()
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds, 0.2)
        try:
            run()
        finally:
            cancel_alarm()
    except AlarmInterrupt as error:
        # An interrupt that is kept, even by its own traceback, slows Sage 9.5 to a crawl.
        if gc.get_referrers(error):
            gc.collect()
            assert not gc.get_referrers(error)
    else:
        pytest.fail("the run ended without an interrupt")
    finally:
        gc.enable()
