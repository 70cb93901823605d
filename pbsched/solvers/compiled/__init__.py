"""What all compiled code shares: the cache, and the timeline and costs in floats."""
