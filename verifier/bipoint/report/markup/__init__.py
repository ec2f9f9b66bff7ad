"""What a report is made of, and how it is set as HTML and as LaTeX. Nothing here knows a method."""
