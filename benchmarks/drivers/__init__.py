"""The public bus driver scheduling instances, under the Austrian collective agreement."""
