/**
 * The minimum-energy (Mortensen) estimate of the state of a nonlinear ODE model.
 *
 * <p>Load or build a {@link org.mortensen.Problem}, and hand it to an {@link
 * org.mortensen.Estimator}:
 *
 * <pre>{@code
 * Problem problem = Problem.load(Path.of("examples/duffing.toml"));
 * Result result = Estimator.create().estimate(problem);
 * double[] position = result.estimate().series("x1");
 * }</pre>
 *
 * <p>The library prints nothing and never exits. A failure is a {@link
 * org.mortensen.run.MortensenException} whose message is meant for the user, and a cancelled run
 * throws {@link java.util.concurrent.CancellationException}. Arrays are copied on the way in and
 * out, and no argument may be null. All types are immutable and safe to share between threads,
 * except the builders and {@link org.mortensen.StreamingEstimator}.
 *
 * <p>This package and {@link org.mortensen.run} are the whole API. Later releases may add methods
 * and enum constants to it, and may change anything under {@code org.mortensen.internal}.
 */
package org.mortensen;
