"""Root growth, tropisms and traits."""
