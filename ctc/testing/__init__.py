"""The rig behind the pytest fixture."""
