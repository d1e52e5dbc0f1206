"""A stand in the files of other programs."""
