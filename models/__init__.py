"""The statistical models, which take curves and return fitted estimators. No files, no Dash."""
