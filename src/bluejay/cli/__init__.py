"""The `bluejay` command."""
