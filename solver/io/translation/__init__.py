"""What the readers of whole networks share: each translates its format into a GTFS feed."""
