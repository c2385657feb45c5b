"""Internal: the paper's evaluation of designs (sections 3 and 4.2), and partitions chosen by it."""
