"""Set partitioning by column generation, for paths through tasks that are ordered in time.

`program` states a problem, `rules` is the interface through which the pricer sees what makes a path
legal, and `search` is the way in. Nothing here knows of buses or of a labour agreement.
"""
