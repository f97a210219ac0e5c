"""Keeps every board polled and written."""
