"""The reader processes, which parse uploads, check jobs and write exports for the API."""
