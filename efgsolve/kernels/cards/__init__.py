"""Hand strength, and poker's payoffs as a product of betting and cards."""
