"""Comparisons with closed forms and outside results."""
