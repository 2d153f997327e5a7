"""Walk-forward scores of the pricing models, and the choice between them."""
