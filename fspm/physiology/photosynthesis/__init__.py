"""Leaf photosynthesis, a file for each model. docs/photosynthesis.md says what each rests on."""
