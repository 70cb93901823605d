"""Makes tables of the files that are not written as tables: iCalendar's and LEKIN's."""
