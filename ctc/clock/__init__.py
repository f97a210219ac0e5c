"""The railroad's time: things to do at set moments, jobs that take a while, and its pace."""
