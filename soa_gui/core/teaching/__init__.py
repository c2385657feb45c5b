"""Numbers and sentences for teaching the paper."""
