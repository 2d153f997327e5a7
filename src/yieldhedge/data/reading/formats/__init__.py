"""File formats, one module each, and the code that recognises them."""
