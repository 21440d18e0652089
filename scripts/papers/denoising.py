"""Gao, Kroer and Goldfarb (2021), Figures 5, right, and 7: TV-l1 denoising.

min over images u, max over p in a unit disc for each pixel:  <p, grad u> + 1.5 |u - noisy|_1
"""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator

import efgsolve
from efgsolve.extend import Ball, Box, Problem
from scripts.papers.report import AVERAGES, Curve, Report
from scripts.papers.terms import BoxTerm

FIDELITY = 1.5
NOISE = 0.25  # the share of pixels that become black or white


def denoising(noisy: NDArray) -> Problem:
    """Player 2's point is the image, and the upper bound its loss."""

    def gradient(image: NDArray) -> NDArray:
        image = image.reshape(noisy.shape)
        down, across = (
            np.diff(image, axis=0, append=image[-1:]),
            np.diff(image, append=image[:, -1:]),
        )
        return np.stack([down, across], axis=-1).ravel()

    def minus_divergence(field: NDArray) -> NDArray:
        down, across = np.moveaxis(field.reshape(*noisy.shape, 2), -1, 0)
        vertical = np.diff(down[:-1], axis=0, prepend=0, append=0)
        return -(vertical + np.diff(across[:, :-1], prepend=0, append=0)).ravel()

    operator = LinearOperator((2 * noisy.size, noisy.size), gradient, minus_divergence, dtype=float)
    domains = Ball(2, count=noisy.size), Box(0, 1, noisy.size)
    return Problem(
        domains, operator, (None, BoxTerm(weight=FIDELITY, centre=noisy.ravel())), "TV-l1"
    )


def pictures(size: int) -> dict[str, NDArray]:
    down, across = np.mgrid[-1 : 1 : size * 1j, -1 : 1 : size * 1j]
    radius = np.hypot(down, across)
    return {
        "shapes": 0.2
        + 0.5 * (np.hypot(down + 0.3, across + 0.3) < 0.5)
        + 0.3 * (down > abs(across - 0.3)),
        "rings": 0.5 + 0.4 * np.cos(12 * radius) * np.exp(-radius),
        "tiles": 0.15
        + 0.2 * (across + 1)
        + 0.35 * ((np.floor(3 * down) + np.floor(3 * across)) % 2),
    }


def with_noise(image: NDArray, seed: int = 0) -> NDArray:
    draws = np.random.default_rng(seed).random(image.shape)
    return np.where(draws < NOISE, draws < NOISE / 2, image)


def run(report: Report, full: bool) -> None:
    panels, errors, figure = {}, [], Figure(figsize=(8, 8), layout="constrained")
    for axes, (name, clean) in zip(
        figure.subplots(3, 3), pictures(256 if full else 64).items(), strict=True
    ):
        problem = denoising(noisy := with_noise(clean))
        runs = {
            label: efgsolve.solve(problem, own, iterations=1000) for label, own in AVERAGES.items()
        }
        least = max(run.lower for run in runs.values())
        panels[name] = {
            k: Curve(r.curve.iteration, r.curve.upper / least - 1) for k, r in runs.items()
        }
        mended = runs["q=2"].strategy.arrays["player2"].reshape(clean.shape)
        errors.append([name, *(float(abs(own - clean).mean()) for own in (noisy, mended))])
        for each, image in zip(axes, (clean, noisy, mended), strict=True):
            each.imshow(image, cmap="gray", vmin=0, vmax=1)
            each.set_axis_off()
    report.figure(5, "iterations", panels)
    report.table("Figure 7: the mean error of a pixel", ["", "noisy", "mended"], errors)
    figure.savefig(report.folder / "denoising-figure-7.png", dpi=110)
