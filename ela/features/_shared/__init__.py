"""Work that depends on X alone, done once for all the problems sampled at the same points."""
