"""From the syntax tree to first-order logic, by evaluating away types, modules and closures."""
