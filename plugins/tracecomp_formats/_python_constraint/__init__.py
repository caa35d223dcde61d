"""The reader of python-constraint's `Problem`."""
