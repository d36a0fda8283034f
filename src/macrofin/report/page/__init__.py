"""report.html: everything in one file, with no request to any server."""
