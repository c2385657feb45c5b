"""The evaluation panel, the partition explorer and the paper's tables."""
