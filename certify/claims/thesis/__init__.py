"""The statements of Hua Wei's thesis (University of Waterloo, 2002) in our own words, one module a topic.

H stands for the thesis's T², and d_s is Aᵀd_y.
"""
