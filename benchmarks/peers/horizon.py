"""Moving-horizon estimators of the pendulum, with the same arrival cost.

The window holds `horizon` steps. Its arrival cost is a Kalman filter's prediction of its first
state, linearised along the smoothed path. Before the log starts, the steps have length zero and
their measurements weight zero.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from peers.casadi_paths import IPOPT, fatrop_solver
from peers.native import Array, Direct, ca, compiled
from peers.pendulum import ANGLE_STD, MEAN, STD, STEP, transition

Estimator = Callable[[Array], Array]


def _windows(angles: Array, horizon: int) -> tuple[Array, Array]:
    """Returns for each row the angles of its window, and a 1 for each that was measured."""
    padded = np.pad([angles, np.ones(len(angles))], ((0, 0), (horizon, 0)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, horizon + 1, axis=1)
    return windows[0], windows[1]


def _arrival_update() -> Any:
    """Moves the arrival cost (mean, covariance) past the window's first row."""
    mean, covariance = ca.SX.sym("mean", 4), ca.SX.sym("covariance", 4, 4)
    x, w, angle, seen = ca.SX.sym("x", 4), ca.SX.sym("w"), ca.SX.sym("angle"), ca.SX.sym("seen")
    variance = covariance[0, 0] + ANGLE_STD**2
    gain = seen * covariance[:, 0] / variance
    moved = transition()(x, w, seen * STEP)
    a, b = ca.jacobian(moved, x), ca.jacobian(moved, w)
    new_mean = moved + a @ (mean + gain * (angle - mean[0]) - x) - b * w
    spread = a @ (covariance - variance * gain @ gain.T) @ a.T + b @ b.T
    arguments = [mean, covariance, x, w, angle, seen]
    return ca.Function("arrival", arguments, [new_mean, (spread + spread.T) / 2])


def _window_problem(horizon: int) -> dict[str, Any]:
    mean, information = ca.SX.sym("mean", 4), ca.SX.sym("information", 4, 4)
    angles, seen = ca.SX.sym("angles", horizon + 1), ca.SX.sym("seen", horizon + 1)
    x, w = ca.SX.sym("x", 4, horizon + 1), ca.SX.sym("w", 1, horizon)
    misfit = seen * (angles - x[0, :].T) / ANGLE_STD
    cost = ca.bilin(information, x[:, 0] - mean) + ca.sumsqr(w) + ca.sumsqr(misfit)
    return {
        "x": ca.vertcat(ca.vec(ca.vertcat(x[:, :-1], w)), x[:, -1]),
        "f": cost / 2,
        "g": ca.vec(x[:, 1:] - transition()(x[:, :-1], w, STEP * seen[:-1].T)),
        "p": ca.vertcat(mean, ca.vec(information), angles, seen),
    }


def casadi_estimator(horizon: int, tolerance: float, rows: int) -> Estimator:
    """Returns a loop in generated C, where fatrop starts each window from the last."""
    solver = fatrop_solver(_window_problem(horizon), tolerance)
    symbol = ca.SX.sym("matrix", 4, 4)
    inverse = ca.Function("inverse", [symbol], [ca.inv(symbol)])
    mean, covariance = ca.MX.sym("mean", 4), ca.MX.sym("covariance", 4, 4)
    guess = ca.MX.sym("guess", 5 * horizon + 4)
    angles, seen = ca.MX.sym("angles", horizon + 1), ca.MX.sym("seen", horizon + 1)
    parameters = ca.vertcat(mean, ca.vec(inverse(covariance)), angles, seen)
    found = solver(x0=guess, p=parameters, lbg=0, ubg=0)["x"]
    arrival = _arrival_update()(mean, covariance, found[:4], found[4], angles[0], seen[0])
    shifted = ca.vertcat(found[5:], 0, transition()(found[-4:], 0, STEP))
    row = ca.Function(
        "row", [mean, covariance, guess, angles, seen], [*arrival, shifted, found[-4:]]
    )
    loop = Direct(compiled(row.mapaccum("rows", rows, 3)))
    start = np.tile(np.append(MEAN, 0), horizon + 1)[:-1]
    return lambda log: loop(MEAN, np.diag(STD**2), start, *_windows(log, horizon))[-1]


def _do_mpc_problem(horizon: int, tolerance: float) -> Any:
    import do_mpc

    model = do_mpc.model.Model("discrete")
    x = model.set_variable("_x", "x", (4, 1))
    w = model.set_variable("_u", "w")
    seen = model.set_variable("_tvp", "seen", (2, 1))
    information = model.set_variable("_p", "information", (16, 1))
    first_angle = model.set_variable("_p", "first_angle", (2, 1))
    model.set_rhs("x", transition()(x, w, STEP * seen[0]))
    model.set_meas("angle", x[0])
    model.set_meas("w", w)  # do-mpc weighs an unknown input as a measurement, here of zero.
    model.setup()
    mhe = do_mpc.estimator.MHE(model)
    options = {f"ipopt.{key}": value for key, value in (IPOPT | {"tol": tolerance}).items()}
    mhe.set_param(n_horizon=horizon, t_step=STEP, nlpsol_opts=options | {"print_time": False})
    stage = seen[1] * (mhe._v["angle_noise"] / ANGLE_STD) ** 2 + mhe._v["w_noise"] ** 2
    arrival = ca.bilin(ca.reshape(information, 4, 4), x - mhe._x_prev.cat)
    arrival += first_angle[1] * ((first_angle[0] - x[0]) / ANGLE_STD) ** 2
    mhe.set_objective(stage / 2, arrival / 2)
    templates = mhe.get_tvp_template(), mhe.get_p_template(), mhe.get_y_template()
    mhe.set_tvp_fun(lambda _: templates[0])
    mhe.set_p_fun(lambda _: templates[1])
    mhe.set_y_fun(lambda _: templates[2])
    mhe.setup()
    return mhe


def do_mpc_estimator(horizon: int, tolerance: float) -> Estimator:
    """Returns do-mpc's MHE, called below make_step: that takes an arrival cost and keeps no log."""
    # do-mpc warns of its optional features, and CasADi of the way in which do-mpc uses NumPy.
    with warnings.catch_warnings(action="ignore"):
        mhe = _do_mpc_problem(horizon, tolerance)
    update = Direct(compiled(_arrival_update()))
    names = ("_x_prev", "_p_set", "_tvp", "_y_meas")
    slots = np.concatenate([mhe.opt_p.f[name] for name in names])
    first, torque, last = mhe.opt_x.f["_x", 0, -1], mhe.opt_x.f["_u", 0], mhe.opt_x.f["_x", -1, -1]

    def estimate(log: Array) -> Array:
        mean, covariance = MEAN, np.diag(STD**2)
        mhe.x0 = MEAN
        mhe.set_initial_guess()
        parameters, estimates = np.zeros(mhe.opt_p.size), []
        for angles, seen in zip(*_windows(log, horizon), strict=True):
            flags = np.column_stack([seen[:-1], seen[1:]])
            measured = np.column_stack([angles[1:], np.zeros(horizon)])
            given = [mean, np.linalg.inv(covariance), angles[0], seen[0], flags, measured]
            parameters[slots] = np.concatenate([np.ravel(part) for part in given])
            mhe.opt_p_num.master = ca.DM(parameters)
            mhe.solve()
            found = mhe.opt_x_num.master.full().ravel()
            mean, covariance = update(
                mean, covariance, found[first], found[torque], angles[:1], seen[:1]
            )
            estimates.append(found[last])
        return np.array(estimates)

    return estimate
