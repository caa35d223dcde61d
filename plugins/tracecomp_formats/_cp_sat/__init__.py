"""The reader of OR-Tools' `CpModel`."""
