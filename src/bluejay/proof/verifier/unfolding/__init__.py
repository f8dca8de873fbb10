"""The searches that leave the reasoning to Z3: unfolding, instances of facts, plain induction."""
