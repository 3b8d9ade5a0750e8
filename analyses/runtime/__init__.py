"""The machinery under every analysis: the workspace, fits, their cache, jobs and workers."""
