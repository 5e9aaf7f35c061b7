"""Long work on several processes or a Dask cluster, and its progress."""
