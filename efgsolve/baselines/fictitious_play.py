"""Fictitious play (Brown 1951), in sequence form (Heinrich, Lanctot and Silver 2015).

Both players reply best to the other's average, and the reply joins their own average:

    x = (t x + best response to A y) / (t + 1)
"""

from typing import Any

from efgsolve.extend import Method


class FictitiousPlay(Method):
    """Fictitious play: the average of best responses to the other's average."""

    name = "fp"
    saved = ("averages",)
    vector_count = 3

    def start(self) -> None:
        self.averages = self.uniforms()
        self.gradients, self.replies = self.vectors(), self.vectors()

    def iterate(self) -> None:
        for player in 0, 1:
            self.gradient(player, self.averages[1 - player], out=self.gradients[player])
        share = 1 / (self.iterations + 1)
        for player, domain in enumerate(self.domains):
            average, reply = self.averages[player], self.replies[player]
            domain.best_response(self.gradients[player], out=reply)
            domain.mix(average, 1 - share, average, share, reply)

    def current(self) -> list[Any]:
        return self.averages
