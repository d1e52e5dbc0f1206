"""Colours, and text that a user wrote made safe for a figure."""

from html import escape

SERIES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
"""Okabe and Ito's, which colour-blind readers can tell apart"""
LEAVES = ("#2e7d32", "#8bc34a", "#00897b", "#558b2f")
ROOTS = ("#6d4c41", "#d9a05b", "#8d6e8f", "#a1887f")
FADED_LEAF = "#c9b458"
STEM = "#6b8e23"
FLOWER = "#f5d742"
GREEN_FRUIT, RIPE_FRUIT = "#a5c957", "#c8641e"
OTHER_ORGAN = "#9c6ade"
SOIL = "#b89b72"


def cycle(colours: tuple[str, ...], number: int) -> str:
    return colours[number % len(colours)]


def label(text: str) -> str:
    """plotly reads tags in its labels."""
    return escape(text, quote=False)
