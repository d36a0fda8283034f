"""From providers' files and users' files to the panels that the studies estimate on."""
