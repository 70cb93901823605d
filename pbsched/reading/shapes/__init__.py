"""What is not written as a list, made into one."""
