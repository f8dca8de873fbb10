"""The language server: checks of unsaved text, verdicts, hover, definitions and an outline."""
