"""One call for all who ask at the same time."""

import asyncio
from itertools import count

from app.api.sharing import SingleFlight


def test_callers_of_one_key_share_a_call_even_if_the_first_leaves():
    async def play():
        flights, calls = SingleFlight(), count()

        async def work():
            number = next(calls)
            await asyncio.sleep(0.01)
            return number

        first, *others = (asyncio.create_task(flights.call(key, work)) for key in "aaab")
        await asyncio.sleep(0)
        first.cancel()
        return [*await asyncio.gather(*others), await flights.call("a", work)]

    assert asyncio.run(play()) == [0, 0, 1, 2]
