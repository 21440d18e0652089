"""Who tells the run loop how far a method's strategies are from an equilibrium."""

import math

from efgsolve.core.problem import Certificate, Estimate
from efgsolve.methods.base import BaseMethod

Verdict = Certificate | Estimate


class Judge:
    """By exact best responses. One that can only estimate overrides both methods."""

    is_slow = False  # whether a signal should get its checkpoint before the verdict

    def resume(self, method: BaseMethod) -> None:
        """Called when the method has been restored to an earlier command's work."""

    def glance(self, method: BaseMethod) -> Verdict:
        """For the curve. It is cheaper than the verdict, as it keeps to the working precision."""
        return Certificate.of_bounds(math.nan, *method.gap_bounds())

    def verdict(self, method: BaseMethod) -> Verdict:
        """What is reported, and decides whether a target is met."""
        return method.certify()

    def next_check(self, method: BaseMethod, iteration: int) -> int:
        """The earliest iteration for a check, after one at `iteration`."""
        return iteration + method.check_spacing
