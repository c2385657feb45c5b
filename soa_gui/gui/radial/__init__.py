"""The 3D radial workspace."""
