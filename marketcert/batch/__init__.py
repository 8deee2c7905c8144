"""Many markets at once, on local processes, an executor or a Dask cluster."""
