"""Ways to build and improve a plan that prove nothing."""
