"""The configuration: specs, their validation, and what a study declares about itself."""
