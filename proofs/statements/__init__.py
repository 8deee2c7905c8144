"""One statement of the paper a file. Each has `reproduce(page)`, which raises if it does not hold."""
