"""The proof rules. A fault here can give a false proof."""
