"""Many files checked at once: in this process, in local workers, or on a Dask cluster."""
