"""Plots, the 3D scene and the report."""
