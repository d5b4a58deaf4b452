"""Fault trees as people see them: drafts, wording, results and charts."""
