"""The label formats. `registry` lists them, and `format` says what one consists of."""
