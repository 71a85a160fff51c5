"""The result document, and the costs and figures of vehicle days and duties."""
