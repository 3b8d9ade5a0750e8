"""The everyday measures of training: load and critical power."""
