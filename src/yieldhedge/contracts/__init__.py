"""Indices, payoffs, history and settlement: the one place that knows what a contract pays."""
