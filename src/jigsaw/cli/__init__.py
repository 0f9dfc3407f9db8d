"""The `jigsaw` command. Private: programs use the library."""
