package org.mortensen.internal.solver.sequential;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.run.NoSolutionException;

/** What went wrong on the way, in words. A stream of any length gives only a few sentences. */
final class Incidents {
  private static final int NAMED_JUMPS = 5;

  private final List<String> untold = new ArrayList<>();
  private long jumps;
  private boolean stalled;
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

  void stalled(double time) {
    if (!stalled) {
      stalled = true;
      untold.add(
          "At t = "
              + number(time, 12)
              + ", and perhaps later, the solve could not be finished, so the estimate and its std"
              + " are approximate. Most often the best path lies on a corner of the model, such as"
              + " abs, min or max have, where V has no Hessian. Then round the corner, as"
              + " sqrt(x^2 + 1e-6) does for abs(x).");
    }
  }

  void retreated(double time, String cause) {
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

  void unsmoothed(Status status) {
    untold.add(
        "The smoothed path is approximate: in the solve for the whole record, "
            + status.cause()
            + ".");
  }

  /** Returns the failure to find any path from one row to the next. */
  static NoSolutionException unintegrable(double reached, double row, Optional<String> cause) {
    return new NoSolutionException(
        "no estimate at t = "
            + number(row, 12)
            + ": the model cannot be followed past t = "
            + number(reached, 9)
            + cause
                .map(text -> ". " + text)
                .orElse(
                    ", where its solution or its std grows without bound, switches without end or needs over "
                        + Predictor.MOST_STEPS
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
