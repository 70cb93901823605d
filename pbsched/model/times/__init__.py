"""When an oven can be used, and when a batch in it starts and ends."""
