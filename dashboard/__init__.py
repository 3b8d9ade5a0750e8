"""What people touch: the web application and the command line."""
