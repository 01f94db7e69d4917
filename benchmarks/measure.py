"""Timing, and a description of the machine that the times come from."""

import os
import platform
import statistics
import time
from collections.abc import Callable
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from pyscipopt import Model as Scip

import invsc

T = TypeVar("T")


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The median wall-clock seconds of `work`, and its result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def system_field(file: str, name: str) -> str | None:
    """The value of a `name: value` line in one of Linux's /proc files, if there is one."""
    lines = Path(file).read_text().splitlines() if Path(file).exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith(name)), None)


def machine() -> dict[str, Any]:
    """Hardware, versions, and how busy the machine is."""
    scip = Scip()
    return {
        "date": datetime.now(UTC).date().isoformat(),
        "processor": system_field("/proc/cpuinfo", "model name") or platform.machine(),
        "cores": os.cpu_count(),
        "memory_bytes": os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        "system": f"{platform.system()} {platform.machine()}",
        "load_at_start": os.getloadavg()[0],
        "versions": {
            "invsc": invsc.__version__,
            "Python": platform.python_version(),
            **{name: version(name) for name in ("NumPy", "pandas", "PySCIPOpt")},
            "SCIP": f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}",
        },
    }
