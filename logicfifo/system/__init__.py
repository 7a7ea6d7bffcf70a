"""The model in numbers, which every method on the FIFO system works on."""
