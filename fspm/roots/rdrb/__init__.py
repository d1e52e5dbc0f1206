"""Reaction-diffusion root branching (Moreno Chaparro 2022, chapter 3)."""
