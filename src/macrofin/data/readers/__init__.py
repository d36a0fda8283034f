"""One parser a provider. Each takes a file's bytes, and raises DataError with the place and cause.

`data.providers` adds the file's name and where to get it.
"""
