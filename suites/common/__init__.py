"""What `suites` and `ela` both build on. It serves those two, and is no part of their interface."""
