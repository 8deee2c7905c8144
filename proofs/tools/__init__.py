"""What the statements share. Only `trace` touches the engine; the rest is written from the paper alone."""
