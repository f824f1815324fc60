"""The thesis's algorithms, each written once for every arithmetic. H stands for the thesis's T²."""
