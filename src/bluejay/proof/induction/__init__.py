"""Proofs by induction: an exhaustive search in which recursive calls are replaced by contracts.

`docs/proofs.md` gives the argument for each rule.
"""
