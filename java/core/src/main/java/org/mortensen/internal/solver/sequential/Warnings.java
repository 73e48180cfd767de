package org.mortensen.internal.solver.sequential;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.mortensen.internal.solver.path.Bounds;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.Limits;
import org.mortensen.run.NoSolutionException;

/** What went wrong on the way, in words. A stream of any length gives only a few sentences. */
final class Warnings {
  private static final int NAMED_JUMPS = 5;

  private final List<String> untold = new ArrayList<>();
  private long jumps;
  private long overtakings;
  private boolean stalled;
  private boolean cornered;
  private boolean fronted;
  private boolean margined;
  private boolean retreated;

  /** Hands over the sentences that are new since the last call. */
  void tell(Consumer<String> listener) {
    if (!untold.isEmpty()) {
      untold.forEach(listener);
      untold.clear();
    }
  }

  void jumped(double time, String state, double from, double to) {
    if (++jumps <= NAMED_JUMPS) {
      untold.add(
          "At t = "
              + number(time, 12)
              + " the minimum of V that the estimate was following vanished, and the estimate"
              + " moved to another: "
              + state
              + " jumped from "
              + number(from, 4)
              + " to "
              + number(to, 4)
              + ". The data allow more than one explanation around that time, and a std describes"
              + " only the one in use.");
    } else if (jumps == NAMED_JUMPS + 1) {
      untold.add(
          "The estimate moved to another minimum again at t = "
              + number(time, 12)
              + "; later moves are not listed. A narrower prior or another output would help.");
    }
  }

  /** Takes over what another has not yet told. */
  void takeFrom(Warnings other) {
    other.tell(untold::add);
    stalled |= other.stalled;
    retreated |= other.retreated;
  }

  void overtaken(double time, String state, double from, double to) {
    if (++overtakings <= NAMED_JUMPS) {
      untold.add(
          "At t = "
              + number(time, 12)
              + " another minimum of V became the lowest known, and the estimate moved to it: "
              + state
              + " jumped from "
              + number(from, 4)
              + " to "
              + number(to, 4)
              + (overtakings == NAMED_JUMPS ? ". Later moves are not listed." : "."));
    }
  }

  void rivalled(double gap, String state, double estimate, double rival) {
    untold.add(
        "Another minimum of V fits almost as well: its energy is only "
            + number(gap, 2)
            + " higher, and it has "
            + state
            + " = "
            + number(rival, 4)
            + " where the estimate has "
            + number(estimate, 4)
            + ". A std describes only the minimum in use. A bound, a narrower prior or another"
            + " output would tell them apart.");
  }

  static NoSolutionException excluded(double time, String state) {
    return new NoSolutionException(
        "no estimate at t = "
            + number(time, 12)
            + ": no path of the model keeps "
            + state
            + " between its min and max up to then. Widen the bounds, or give it a disturbance");
  }

  static NoSolutionException unfitted() {
    return new NoSolutionException(
        "the noise levels cannot be fitted, because the best path cannot be found near the levels"
            + " reached. Start from other std values, or remove fit = true from some of them");
  }

  static String unfixed(String name, double std) {
    return "The data do not fix the std of "
        + name
        + ": "
        + number(std, 2)
        + " is only one of many values that fit about as well, and it may be negligible. Give it a"
        + " value without fit = true, or record for longer.";
  }

  static String roughlyFitted(double sigmas) {
    return "The fit of the noise levels stopped about "
        + number(sigmas, 2)
        + " of their std from the maximum, where the likelihood is not smooth.";
  }

  /** Notes a row at which no window could be solved. */
  void stalled(double time, Status status, PathSolver solver) {
    if (!stalled) {
      stalled = true;
      untold.add(
          "At t = "
              + number(time, 12)
              + ", and perhaps later, "
              + status.cause()
              + ", so the estimate and its std are approximate. "
              + withRootAdvice(Optional.empty(), solver.lineariser.dynamics)
                  .map(text -> text + ".")
                  .orElse(
                      solver.hasCorners
                          ? "The best path may lie on many corners of the model at once, or on a jump. Then"
                              + " round them, as sqrt(x^2 + 1e-6) does for abs(x)."
                          : "Check whether the model can explain the readings there."));
    }
  }

  /** Adds to a cause the remedy for a root that a path may reach, if the model has one. */
  static Optional<String> withRootAdvice(Optional<String> cause, Dynamics dynamics) {
    return Limits.wanted(dynamics)
        .map(
            state ->
                cause.map(text -> text + ". ").orElse("")
                    + "The model's slope is infinite where "
                    + state
                    + " is 0. If it can come near that, give it min = 0")
        .or(() -> cause);
  }

  void onCorner(double time) {
    if (!cornered) {
      cornered = true;
      untold.add(
          "At t = "
              + number(time, 12)
              + ", and perhaps later, the best path lies on a corner of the model, where V has no"
              + " Hessian. The estimate is right, and its std is that of one side, or Gauss-Newton's"
              + " if that side's Hessian is not definite.");
    }
  }

  void onMargin(double time, String state, Bounds.Margin margin) {
    if (!margined) {
      margined = true;
      untold.add(
          "At t = "
              + number(time, 12)
              + ", and perhaps later, the best path takes "
              + state
              + " towards its bound of "
              + number(margin.bound(), 12)
              + ", where the model's slope is infinite. It is stopped at "
              + number(margin.limit(), 6)
              + ", and the results are those of that bound. Write it, or a nearer one, as "
              + (margin.limit() > margin.bound() ? "min" : "max")
              + " to choose for yourself.");
    }
  }

  void roughFront(double time) {
    if (!fronted) {
      fronted = true;
      untold.add(
          "At t = "
              + number(time, 12)
              + ", and perhaps later, the model's curvature within a sharp front of the path could"
              + " not be resolved. The estimate is right, and its std leaves that curvature out.");
    }
  }

  void olderRowsUnsolved(double time, String cause) {
    if (!retreated) {
      retreated = true;
      untold.add(
          "At t = "
              + number(time, 12)
              + " the best path through the older rows could not be found, so from there"
              + " the estimate is approximate, as an extended Kalman filter's is. Often the model"
              + " does not fit the data there, or the data do not fix the scale of a hidden state:"
              + " raise the std of the disturbances, narrow the priors or fix a parameter. The"
              + " obstacle: "
              + cause
              + ".");
    }
  }

  /** Returns whether some row was left unsolved, which more care would not change. */
  boolean obstructed() {
    return stalled || retreated;
  }

  /** Gives up a quick look if a row was left unsolved. */
  void requireUnobstructed(double time) {
    if (obstructed()) {
      throw new NoSolutionException(
          "it is hard to find at t = "
              + number(time, 12)
              + ". The method exact works longer on it");
    }
  }

  static String roughlySmoothed(String reason) {
    return "The smoothed path is approximate: in the solve for the whole record, " + reason + ".";
  }

  static String smoothedWithLag(double time) {
    return "The record does not fit in memory, so up to t = "
        + number(time, 12)
        + " the smoothed path uses only the rows that were held at the time. Give Java more"
        + " memory, as with MORTENSEN_JAVA_OPTS=-Xmx16g, to use them all.";
  }

  static NoSolutionException unsmoothed(Status status, Optional<String> cause) {
    return new NoSolutionException(
        "in the solve for the whole record, "
            + status.cause()
            + cause.map(text -> ". " + text).orElse(""));
  }

  /** Returns the failure to find any path from one row to the next. */
  static NoSolutionException unintegrable(
      double reached, double row, int steps, Optional<String> cause) {
    return new NoSolutionException(
        "no estimate at t = "
            + number(row, 12)
            + ": the model cannot be followed past t = "
            + number(reached, 9)
            + cause
                .map(text -> ". " + text)
                .orElse(
                    ", where its solution or its std grows without bound, switches without end or needs over "
                        + steps
                        + " steps to the next row. Check the rates, the priors and the unit of"
                        + " time"));
  }

  /** Returns the failure of Newton's method at a row. */
  static NoSolutionException unsolved(double time, Status status, Optional<String> cause) {
    return new NoSolutionException(
        "no estimate at t = "
            + number(time, 12)
            + ": "
            + status.cause()
            + ". "
            + cause.orElse(
                "Check that row for a wild reading; otherwise narrow the priors, raise the std of"
                    + " the outputs or of the disturbances, or try the method ekf"));
  }

  /** Prints a number to so many digits at the most. */
  static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(digits));
    boolean plain = value == 0 || (Math.abs(value) >= 1e-5 && Math.abs(value) < 1e15);
    rounded = rounded.stripTrailingZeros();
    return plain ? rounded.toPlainString() : rounded.toString();
  }
}
