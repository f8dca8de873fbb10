"""A search that calls a function directly on plain data, which makes a run some times cheaper.

It builds values itself and runs without wrappers, so it sees fewer kinds of error than the others.
What it finds counts only once an ordinary run has failed on the same input.
"""
