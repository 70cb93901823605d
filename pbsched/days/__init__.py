"""A plan from day to day: what has run, the next export, what happens meanwhile, and promises."""
