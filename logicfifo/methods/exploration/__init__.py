"""Search on the FIFO system itself, with stubborn sets. Channels need no bound."""
