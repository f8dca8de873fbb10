"""Shows that each side condition of each shortcut and proof rule has a test that needs it."""
