"""Loads a small program into HiGHS within this process, on one thread.

The integer program of the buses runs in a process of its own instead: see `solver.program.driver`.
"""

import highspy
import numpy as np

from solver.arrays import Floats, Ints


def load_program(
    cost: Floats,
    upper: Floats,
    matrix: tuple[Ints, Ints, Floats],
    row_bounds: tuple[Floats, Floats],
    binary_count: int = 0,
) -> highspy.Highs:
    """Minimise `cost @ x` with `0 <= x <= upper` and `matrix @ x` between the `row_bounds`.

    `matrix` is in compressed columns: their starts, the rows and the coefficients. The first
    `binary_count` columns are 0 or 1.
    """
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    set_options(highs, output_flag=False, threads=1)
    highs.resetGlobalScheduler(True)  # One left on this thread with more threads would refuse.
    (starts, rows, coefficients), size = matrix, len(cost)
    binary = np.arange(size) < binary_count
    status = highs.passModel(
        size,
        len(row_bounds[0]),
        len(rows),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        cost,
        np.zeros(size),
        np.where(binary, 1.0, upper),
        row_bounds[0],
        row_bounds[1],
        starts.astype(np.int32),
        rows.astype(np.int32),
        coefficients,
        binary.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a program")
    return highs


def set_options(highs: highspy.Highs, **options: bool | int | float | str) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise RuntimeError(f"HiGHS refused the option {name}")
