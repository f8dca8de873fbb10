"""Text to tree and back: decoding, spans, the lexer, the parser and the printer."""
