"""Proofs by rewriting, induction and discovered lemmas. Nothing here is trusted."""
