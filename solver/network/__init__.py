"""The time-space network, and the min-cost flows that turn a choice of options into blocks."""
