"""From the tree of a declaration to clauses that have a solution only if no run fails."""
