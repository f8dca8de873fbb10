"""Many-sorted first-order logic with recursive definitions, and Z3 to decide its ground part."""
