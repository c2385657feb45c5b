"""SOA Designer: sampling schemes for diffusion MRI."""

__version__ = "1.0.0"
