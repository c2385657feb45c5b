"""Panels of settings and figures."""
