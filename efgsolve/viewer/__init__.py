"""A local server and one page, to look at runs in a browser. It only reads."""
