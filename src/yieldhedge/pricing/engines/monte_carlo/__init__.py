"""Monte Carlo pricing with control variates."""
