"""Proofs by constrained Horn clauses, for programs whose recursive helpers have no annotation.

`encoding/` and `clauses.py` are trusted. What `solving/` finds is only a certificate.
"""
