"""Inspecting a table: its figures, findings, comparison with another, and report."""
