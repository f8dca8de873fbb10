"""The oracles that look for a failing run, and those that replay and shrink one."""
