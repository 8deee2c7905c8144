"""Results as people read them: on a terminal, in a spreadsheet, on a page."""
