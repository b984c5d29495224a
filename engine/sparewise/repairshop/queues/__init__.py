"""The queue at one repair cell, and the stock that it calls for."""
