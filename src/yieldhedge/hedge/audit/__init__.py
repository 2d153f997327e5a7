"""The audit of a contract against past harvests."""
