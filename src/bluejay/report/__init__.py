"""Results rendered as text, JSON or SARIF."""
