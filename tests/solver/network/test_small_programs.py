import highspy
import numpy as np

from solver.arrays import ints
from solver.network.small_programs import SmallProgram


def test_it_is_solved_on_a_thread_where_highs_ran_with_more_threads():
    other = highspy.Highs()
    other.resetGlobalScheduler(True)
    other.silent()
    other.setOptionValue("threads", 2)
    other.run()
    program = SmallProgram(np.ones(1), np.full(1, 5.0), [(ints([0]), ints([0]), 1)], ints([3]))
    assert program.solve_linear()[0].tolist() == [3]
