import os
import signal

from hypothesis import HealthCheck, settings

# A method that crashes should fail a test, not pass quietly to the next method.
os.environ["LOGICFIFO_DEBUG"] = "1"

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=40, derandomize=True, **_COMMON)
settings.register_profile("long", max_examples=int(os.environ.get("EXAMPLES", 2000)), **_COMMON)
settings.load_profile("long" if "EXAMPLES" in os.environ else "quick")


def pytest_sessionstart():
    """A job in the background ignores Ctrl-C, and so would the processes that the tests start."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
