"""Small jobs that between them call every kernel, so that none is left for a user to wait for."""

from nedpf.dispatch.api import solve
from nedpf.grid.power_flow import power_flow
from nedpf.horizon.api import solve_profile
from nedpf.io.cases import load_case
from nedpf.studies.sweeps import sweep_demand


def precompile() -> None:
    convex = load_case("ieee-30")
    solve(convex)
    solve(load_case("valve-3"))
    sweep_demand(convex)
    solve_profile(load_case("dynamic-5"), [410, 475], time_limit_s=0.01)
    solve_profile(convex, [200] * 49, allow_off=True, reserve_mw=10, gap=0.1)
    power_flow(convex, "gauss-seidel")


if __name__ == "__main__":
    precompile()
