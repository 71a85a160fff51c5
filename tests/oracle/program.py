"""A small integer program, solved by SciPy."""

from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

MOST_VEHICLES = 100


class Program:
    """Minimises over whole numbers from 0."""

    def __init__(self):
        self.costs, self.most, self.entries, self.low, self.high = [], [], [], [], []

    def variable(self, cost=0, most=MOST_VEHICLES):
        self.costs.append(cost)
        self.most.append(most)
        return len(self.costs) - 1

    def require(self, terms, low, high):
        self.entries += [(len(self.low), variable, factor) for variable, factor in terms]
        self.low.append(low)
        self.high.append(high)

    def minimum(self):
        if not self.entries:
            return None
        rows, columns, factors = zip(*self.entries, strict=True)
        matrix = coo_array(
            (factors, (rows, columns)), (len(self.low), len(self.costs)), dtype=float
        )
        answer = milp(
            self.costs,
            integrality=1,
            bounds=Bounds(0, self.most),
            constraints=LinearConstraint(matrix, self.low, self.high),
            options={"mip_rel_gap": 0},
        )
        assert answer.status in (0, 2), answer.message
        return answer.fun if answer.status == 0 else None
