"""Internal: the numbers. No Qt and no user files."""
