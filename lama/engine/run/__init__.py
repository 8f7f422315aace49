"""Where work runs: threads, executors and Dask, with progress and cancelling."""
