"""Plans a period. It sits above the one-day `solve`, which plans each of its day types."""
