"""The tabs of results. All but the cheap indices arrive from a worker, and look stale until they do."""
