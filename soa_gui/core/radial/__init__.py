"""View ordering for 3D radial MRI (the appendices of Koay 2012).

A grid here has the shape (trains, echoes), and a *line* is one train, or one echo across trains.
"""
