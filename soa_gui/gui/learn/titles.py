"""The names of the Learn workspace and its tabs, for a menu that must not import them."""

LEARN = "Learn"
RELAXING = "Random to uniform"
HEAT_MAP = "Matrix of S"
STEPPER = "Search, step by step"
HISTOGRAMS = "Cost histograms"
SEPARATING = "Sphere to q-space"

TIPS = {
    RELAXING: "Random directions repel each other into a uniform set",
    HEAT_MAP: "The energy of every pair of directions in the current table (Fig. 2)",
    STEPPER: "The paper's algorithm on a small grid, one trial at a time",
    HISTOGRAMS: "Φ of random grids and after each search (Fig. 3)",
    SEPARATING: "The current table's shells move from one sphere to their own radii",
}
