"""How many cores this process can keep busy, within its affinity and its container's CPU quota."""

import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def usable_cores(root: Path = Path("/")) -> int:
    """At least 1. A quota is rounded up, so that none of it is left unused.

    `root` is the folder that holds /proc and /sys.
    """
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return min([cores, *map(math.ceil, _quotas(root))])


def _quotas(root: Path) -> Iterator[float]:
    """The quota, in cores, of each Linux control group that holds this process and has one.

    Groups nest, and a container sees its own at the top, so every level of the path is tried.
    """
    mount = root / "sys/fs/cgroup"
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        group = PurePosixPath(path.lstrip("/"))
        for level in (group, *group.parents):
            if not controllers:  # Version 2 has one hierarchy, which names no controller.
                figures = _text(mount / level / "cpu.max").split()
            elif "cpu" in controllers.split(","):
                folder = mount / "cpu" / level
                figures = [_text(folder / f"cpu.cfs_{name}_us") for name in ("quota", "period")]
            else:
                break
            # No quota is written as "max" or as -1.
            if figures and all(figure.isdecimal() for figure in figures):
                yield int(figures[0]) / int(figures[1])


def _text(file: Path) -> str:
    """Empty where there is no such file, as on other systems."""
    try:
        return file.read_text(encoding="utf-8", errors="surrogateescape").strip()
    except OSError:
        return ""
