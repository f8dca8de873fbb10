"""Values, types and the evaluator. Whatever is unknown here is asked of an oracle."""
