"""Files of the 3D radial workspace: point lists in, spoke tables and trajectories out."""
