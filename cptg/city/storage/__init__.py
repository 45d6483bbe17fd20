"""Cities on disk: the bundle format, the folder of stored cities, and the samples."""
