"""The ways to answer a query, each behind `prove(question)`. `table.py` lists them."""
