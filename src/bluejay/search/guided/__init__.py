"""A search that breeds inputs from those that made the program do something new."""
