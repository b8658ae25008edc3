"""What a notebook's outputs say to the page template. The server reads it without importing the kit."""

WIDGET = "application/vnd.tsetse-explore.widget+json"
"""The type of an output that holds all that is needed to show a widget."""
DEEPER = "tx-deeper"
"""The class of the HTML that ends a lesson's core."""
