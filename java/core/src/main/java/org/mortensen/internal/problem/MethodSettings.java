package org.mortensen.internal.problem;

import java.util.Optional;
import java.util.OptionalInt;
import org.mortensen.internal.openloop.SolverSettings;

/**
 * What {@code [method]} asks for.
 *
 * @param tolerance the relative error of the result
 * @param steps the number of BDF4 steps, where the user fixes it
 */
public record MethodSettings(
    Optional<Method> name, double tolerance, SolverSettings.Solver solver, OptionalInt steps) {}
