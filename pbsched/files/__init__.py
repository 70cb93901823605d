"""Tables, scenarios and links in; CSV, Excel and HTML out."""
