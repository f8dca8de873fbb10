"""The meaning of Bluejay, written to be read. It shares only the parser with the product.

It walks the tree, generates every value in full, always wraps, and caches nothing.
"""
