"""Formulas that the chapter does not print."""

from math import inf

from henderson_exact import closed_form

from .records import ALL_M, ALL_M_S, M, Record, Result, m, t

IN_M = "every whole or half M with 2M + 1 above the degree"
IN_X = "x = sin^2(omega / 2); every M with 2M + 1 above the degree"

BEYOND: list[Record] = [
    Result("Central filter, d = 6, 7", "b_0(n)", ALL_M_S, lambda: closed_form(6)),
    Result("Central filter, d = 8, 9", "b_0(n)", ALL_M_S, lambda: closed_form(8)),
    Result("Any point, d = 3", "b_t(n)", ALL_M_S, lambda: closed_form(3, at=t)),
    Result("First derivative, d = 1, 2", r"\dot b_0(n)", ALL_M_S, lambda: closed_form(2, deriv=1)),
    Result("First derivative, d = 3, 4", r"\dot b_0(n)", ALL_M_S, lambda: closed_form(4, deriv=1)),
    Result(
        "First derivative at any point, d = 2", r"\dot b_t(n)", ALL_M_S, lambda: closed_form(2, deriv=1, at=t)
    ),
    Result("Second derivative, d = 2, 3", r"\ddot b_0(n)", ALL_M_S, lambda: closed_form(2, deriv=2)),
    Result("Second derivative, d = 4, 5", r"\ddot b_0(n)", ALL_M_S, lambda: closed_form(4, deriv=2)),
    *(Result(f"Last point, d = {d}", "b_M(n)", ALL_M_S, lambda d=d: closed_form(d, at=M)) for d in (1, 2, 3)),
    *(
        Result(
            f"Noise gain, d = 2, 3 and s = {j}",
            r"\sum b_0(n)^2",
            IN_M,
            lambda j=j: closed_form(3, j).noise_gain,
        )
        for j in range(4)
    ),
    *(
        Result(
            f"Least roughness, d = {d}, {d + 1}",
            "R_s",
            f"{IN_M}; every s",
            lambda d=d: closed_form(d).roughness,
        )
        for d in (0, 2, 4)
    ),
    Result("Least roughness of Henderson's filter", "R_3", IN_M, lambda: closed_form(3, 3).roughness),
    Result(
        "Henderson's formula in the actuaries' m = M + 2",
        "b_0(n)",
        f"{ALL_M}; w(n) = ((m - 1)^2 - n^2)(m^2 - n^2)((m + 1)^2 - n^2)",
        lambda: closed_form(3, 3, M=m - 2),
    ),
    *(
        Result(
            f"Maximally flat response, d = {d}, {d + 1}",
            "B_0",
            IN_X,
            lambda d=d: closed_form(d, inf).response,
        )
        for d in (4, 6)
    ),
]
