"""The list of reviews, one review, and its export."""
