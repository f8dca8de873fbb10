"""Types as native values, each with its generate, check and wrap side by side."""
