"""What the paper prints: equations 21-26 and the heuristic built on them, slips included."""
