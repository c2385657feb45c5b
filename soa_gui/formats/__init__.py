"""Internal: reading and writing files."""
