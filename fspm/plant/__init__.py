"""Organ types, shoot geometry, the standard rules, the carbon budget and the species schema."""
