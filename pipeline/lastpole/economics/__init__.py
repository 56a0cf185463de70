"""Discounting, cash flows, and the one form in which each option states its cost."""
