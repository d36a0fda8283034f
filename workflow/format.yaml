# The form of this folder's rules and configuration. `macrofin init --upgrade` raises it.
format: 3
