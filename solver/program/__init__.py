"""The integer program: its data, its constraint families, its Pyomo model and the HiGHS driver."""
