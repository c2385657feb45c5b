"""Internal: the `soa` command."""
