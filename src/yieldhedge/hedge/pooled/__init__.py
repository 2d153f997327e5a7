"""The design `pooled`: one policy for all the farms of a zone, chosen from all their yields."""
