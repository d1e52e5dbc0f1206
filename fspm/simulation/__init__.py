"""The scenario schema, the stand, the step loop and the results."""
