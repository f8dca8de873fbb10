"""The words of each diagnostic."""
