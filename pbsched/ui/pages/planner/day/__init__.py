"""The planner's dialogs for a plan in use: the next morning, events of the day, and promises."""
