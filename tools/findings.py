"""What the scenarios for Python share."""

from concurrent.futures import ThreadPoolExecutor
from pprint import pformat


def show(title, value):
    """Prints a finding, which must be the same on both servers."""
    print(f"## {title}\n{value if isinstance(value, str) else pformat(value, width=120)}", flush=True)


def take_turns(increment):
    """
    Runs ten transactions at once, with no retry. Each must lock one counter that starts at 0, read it, write it back
    one higher, and give the value that it read.
    """
    with ThreadPoolExecutor(10) as pool:
        seen = [turn.result() for turn in [pool.submit(increment) for _ in range(10)]]
    assert sorted(seen) == list(range(10)), seen


def failure_of(action, kind):
    """Gives the error of something that must fail."""
    try:
        action()
    except kind as error:
        return error
    raise AssertionError(f"No {kind.__name__} was raised")
