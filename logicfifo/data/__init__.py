"""The language of version 2 files: from text to checked statements, and from those to machines."""
