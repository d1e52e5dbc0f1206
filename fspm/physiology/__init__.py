"""Growth curves, photosynthesis and stomata, as pure functions of arrays."""
