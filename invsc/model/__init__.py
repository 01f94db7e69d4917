"""The model: chains, equation 14, plans and stock curves. Touches no file; needs only NumPy."""
