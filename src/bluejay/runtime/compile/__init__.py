"""From the tree to Python functions."""
