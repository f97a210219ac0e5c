"""The model board and its overview: painting them, and picking things on them."""
