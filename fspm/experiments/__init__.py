"""Many runs: sweeps, sensitivity, mixtures and fitting."""
