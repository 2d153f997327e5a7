"""The pictures of each page: SVG charts, and Matplotlib for the paper's figures."""
