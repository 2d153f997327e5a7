"""Downloads of daily weather."""
