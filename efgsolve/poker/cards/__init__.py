"""Cards, hands, suits and who wins, whatever the betting."""
