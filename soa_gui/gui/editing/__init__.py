"""Editing a table by hand: the commands, their panel and their menu."""
