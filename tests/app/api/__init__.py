"""A package, so that the service of these tests is stopped after the last of them."""
