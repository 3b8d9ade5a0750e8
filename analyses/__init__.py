"""One module per question: load from the store, call the models, return a typed result."""
