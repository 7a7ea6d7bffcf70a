"""Works out bounds, and failing that guides, for channels that have no bound."""
