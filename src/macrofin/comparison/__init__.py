"""What no single paper can show. This is the only layer that reads several studies."""
