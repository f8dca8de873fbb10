"""Bounded model checking: one query covers every input up to a size.

It suits errors that need many parts of an input to agree, as a colouring of a graph does. Nothing
here is trusted, since what it finds is run as an input.
"""
