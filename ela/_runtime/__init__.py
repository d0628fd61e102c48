"""How work runs: threads, workers, cache, memory limit and files. It knows no stage."""
