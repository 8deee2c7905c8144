"""Everything that searches: the pivot engine, its starts, scaling, the float guide and partial claims."""
