"""Weather series, brought to hours, with the position of the sun."""
