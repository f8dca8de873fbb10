"""Which declaration and which engine work next, and for how long."""
