"""Other ways to solve the same problems. They share the model's data classes and no solver code."""
