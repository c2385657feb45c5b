"""The Learn menu, its lessons, and the demonstrations that they use."""
