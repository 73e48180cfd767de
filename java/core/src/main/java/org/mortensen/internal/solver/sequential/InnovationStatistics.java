package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.model.Loss;
import org.mortensen.internal.model.Variables;

/** Running sums of each output's normalised innovations, in memory that does not grow. */
final class InnovationStatistics {
  private static final int LAGS = 10;

  /** How many standard errors a statistic must be off before chance is ruled out. */
  private static final double SIGNIFICANT = 4;

  /** With fewer readings the statistics say too little. */
  private static final int FEWEST = 8;

  /** The most outputs to write a sentence about. */
  private static final int NAMED = 6;

  /** An innovation beyond this is a wild reading: by chance, one in 500 million is. */
  private static final double WILD = 6;

  /**
   * A wild reading drags the estimate, so the good ones after it miss too. They count as its wake
   * until this many in a row lie within {@link #TAME} std.
   */
  private static final int RECOVERY = 3;

  private static final double TAME = 2.5;

  /** A longer run of misfits is a fault of the model, not of one reading. */
  private static final int LONGEST_WAKE = 12;

  private final List<Series> outputs = new ArrayList<>();

  InnovationStatistics(Variables variables) {
    this(variables.outputs(), variables.assumptions().losses());
  }

  InnovationStatistics(List<String> names, List<Loss> losses) {
    for (int j = 0; j < names.size(); j++) {
      outputs.add(new Series(names.get(j), !losses.get(j).equals(Loss.GAUSSIAN)));
    }
  }

  /** Takes a row's innovations, with NaN for its missing cells. */
  void add(double time, double[] innovations) {
    for (int j = 0; j < innovations.length; j++) {
      if (!Double.isNaN(innovations[j])) {
        outputs.get(j).add(time, innovations[j]);
      }
    }
  }

  Diagnostics diagnostics() {
    List<Diagnostics.Channel> channels = outputs.stream().map(Series::summary).toList();
    List<String> warnings = new ArrayList<>();
    outputs.forEach(series -> series.misfit().ifPresent(warnings::add));
    int unnamed = warnings.size() - NAMED;
    if (unnamed > 1) {
      warnings.subList(NAMED, warnings.size()).clear();
      warnings.add("The stated noise does not fit " + unnamed + " more outputs either.");
    }
    return new Diagnostics(channels, List.copyOf(warnings));
  }

  private static final class Series {
    private final String name;
    private final boolean robust;
    private final double[] recent = new double[LAGS];
    private final double[] products = new double[LAGS];
    private long count;
    private double sum;
    private double squares;

    /** The runs of misfits that began with a wild reading, and the readings outside them. */
    private long bursts;

    private long calmCount;
    private double calmSquares;

    /** How many readings have fitted since the last that did not. */
    private long calm;

    /** The wildest reading that began a run. */
    private double largest;

    private double largestAt;

    Series(String name, boolean robust) {
      this.robust = robust;
      this.name = name;
    }

    void add(double time, double innovation) {
      // A robust loss expects wild readings, so they count only as far as it lets them pull.
      double limit = robust ? TAME : 1e100;
      double value = Math.max(-limit, Math.min(limit, innovation));
      for (int lag = 0; lag < LAGS; lag++) {
        products[lag] += value * recent[lag];
      }
      System.arraycopy(recent, 0, recent, 1, LAGS - 1);
      recent[0] = value;
      count++;
      sum += value;
      squares += value * value;
      boolean recovering = calm < RECOVERY && bursts > 0;
      calm = Math.abs(value) > (recovering ? TAME : WILD) ? 0 : calm + 1;
      if (calm > 0) {
        calmSquares += value * value;
        calmCount++;
      } else if (!recovering) {
        bursts++;
        largestAt = Math.abs(value) > largest ? time : largestAt;
        largest = Math.max(largest, Math.abs(value));
      }
    }

    /** The autocorrelation is taken about 0, the mean that the model claims. */
    Diagnostics.Channel summary() {
      double[] autocorrelation = new double[LAGS];
      for (int lag = 0; squares > 0 && lag < LAGS; lag++) {
        autocorrelation[lag] = products[lag] / squares;
      }
      long divisor = Math.max(count, 1);
      return new Diagnostics.Channel(
          name, count, sum / divisor, Math.sqrt(squares / divisor), autocorrelation);
    }

    /** A misfit is reported if chance does not explain it and it is large enough to matter. */
    Optional<String> misfit() {
      Diagnostics.Channel summary = summary();
      double chance = SIGNIFICANT / Math.sqrt((double) count);
      boolean isolated = bursts <= 1 + count / 20 && count - calmCount <= bursts * LONGEST_WAKE;
      if (bursts > 0 && isolated && calmSquares < 1.5 * 1.5 * Math.max(1, calmCount)) {
        return Optional.of(wildReadings());
      }
      List<String> findings = new ArrayList<>();
      size(summary.rms()).ifPresent(findings::add);
      double lagOne = summary.autocorrelation()[0];
      double lasting = Arrays.stream(summary.autocorrelation()).average().orElse(0);
      boolean wanders = lagOne > 0 && lasting > Math.max(1.5 * chance / Math.sqrt(LAGS), 0.08);
      if (count >= FEWEST && Math.abs(summary.mean()) > Math.max(chance, 0.3) * summary.rms()) {
        findings.add(
            "the readings lie "
                + (summary.mean() > 0 ? "above" : "below")
                + " the predictions, by "
                + Warnings.number(Math.abs(summary.mean()), 2)
                + " std on average, so look for a missing offset or a wrong parameter");
      } else if (count >= FEWEST && (wanders || Math.abs(lagOne) > Math.max(chance, 0.2))) {
        findings.add(
            "successive innovations are correlated ("
                + Warnings.number(lagOne, 2)
                + (lagOne > 0
                    ? "), so the estimate lags: the model misses something, the disturbances' std"
                        + " is too small beside the output's, or the sensor filters its noise"
                    : "), so the estimate chases noise: the disturbances' std is too large beside"
                        + " the output's"));
      }
      if (bursts > 0) {
        findings.add(
            "the worst run of misfits begins at t = "
                + Warnings.number(largestAt, 12)
                + ", with a reading "
                + Warnings.number(largest, 2)
                + " std from the prediction");
      }
      return findings.isEmpty()
          ? Optional.empty()
          : Optional.of(
              "The stated noise does not fit the output "
                  + name
                  + ": "
                  + String.join("; and ", findings)
                  + ".");
    }

    /** The cube root of a mean of squared normal variables is close to normal. */
    private Optional<String> size(double rms) {
      double variance = 2.0 / (9.0 * (double) count);
      double score = (Math.cbrt(rms * rms) - 1 + variance) / Math.sqrt(variance);
      if (score > SIGNIFICANT && rms > 1.2) {
        return Optional.of(
            "its innovations are "
                + Warnings.number(rms, 2)
                + " times as large as the std values predict, so the error bars are too narrow:"
                + " raise the std of the output or of the disturbances");
      }
      if (score < -SIGNIFICANT && rms < 1 / 1.5 && count >= FEWEST) {
        return Optional.of(
            "its innovations are only "
                + Warnings.number(rms, 2)
                + " times as large as the std values predict, so the error bars are wider than"
                + " need be: lower the std of the output or of the disturbances");
      }
      return Optional.empty();
    }

    private String wildReadings() {
      return "The stated noise does not fit "
          + (bursts == 1 ? "one reading" : bursts + " readings")
          + " of the output "
          + name
          + ": at t = "
          + Warnings.number(largestAt, 12)
          + " it is "
          + Warnings.number(largest, 2)
          + " std from the prediction. If the reading is wrong, blank its cell, or give the output"
          + " huber = 1.5 or student = 4 to discount such readings. Otherwise the model or its prior"
          + " misses something there.";
    }
  }
}
