"""From a weather file to a record: its layout, site, times and variables."""
