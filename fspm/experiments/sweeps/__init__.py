"""Many runs of one scenario: designs, the workers that run them, and their statistics."""
