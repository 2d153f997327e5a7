"""Quality control of weather and yields."""
