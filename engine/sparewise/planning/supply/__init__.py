"""What is here and what is coming: each unit counted once, with the day it is due."""
