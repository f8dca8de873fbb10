"""The paper's method: types embedded in an untyped core, and a search for `$error` in it."""
