"""Opening and exporting gradient tables."""
