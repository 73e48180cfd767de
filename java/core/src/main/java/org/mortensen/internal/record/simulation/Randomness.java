package org.mortensen.internal.record.simulation;

import java.util.Arrays;
import java.util.Random;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Variables;

/**
 * Seeded random signals with the statistics that the estimator assumes. Each channel has a stream
 * of its own, from {@link Random}, whose algorithm is the same on every JVM.
 *
 * @param noise the size of the outputs' noise, as a multiple of their std
 * @param disturbances the size of the disturbances, as a multiple of their std
 * @param modes how many cosines stand in for white noise where sampling is continuous
 */
public record Randomness(int seed, double noise, double disturbances, int modes) {
  /** A random function of time. */
  @FunctionalInterface
  interface Signal {
    Signal NONE = (time, into) -> {};

    void add(double time, double[] into);
  }

  /** Which signal a stream serves. */
  enum Stream {
    NOISE,
    DISTURBANCES
  }

  /**
   * Returns white noise of intensity std^2, cut off after some modes. In the orthonormal basis
   * sqrt(2/T) cos(k pi t/T), white noise has independent coefficients of variance std^2.
   */
  Signal smooth(Stream stream, Variables variables, double start, double end) {
    if (share(stream) == 0) {
      return Signal.NONE;
    }
    double[][] amplitudes = draw(stream, variables, modes);
    double length = end - start;
    return (time, into) -> {
      double cosine = StrictMath.cos(Math.PI * (time - start) / length);
      double previous = cosine;
      double current = 1;
      for (int k = 0; k < modes; k++) {
        addScaled(amplitudes[k], current * Math.sqrt((k == 0 ? 1 : 2) / length), into);
        double next = 2 * cosine * current - previous;
        previous = current;
        current = next;
      }
    };
  }

  /**
   * Returns a signal that is drawn anew at each row. Noise has the variance std^2 there. A
   * disturbance is the mean of white noise up to the next row, with variance std^2 / step.
   */
  Signal byRow(Stream stream, Variables variables, double[] times) {
    if (share(stream) == 0) {
      return Signal.NONE;
    }
    double[][] draws = draw(stream, variables, times.length);
    double scale = stream == Stream.NOISE ? 1 : 1 / Math.sqrt(times[1] - times[0]);
    return (time, into) -> {
      int found = Arrays.binarySearch(times, time);
      addScaled(draws[found >= 0 ? found : Math.max(0, -found - 2)], scale, into);
    };
  }

  private double share(Stream stream) {
    return stream == Stream.NOISE ? noise : disturbances;
  }

  private double[][] draw(Stream stream, Variables variables, int count) {
    boolean outputs = stream == Stream.NOISE;
    double[] std = outputs ? variables.outputStd() : variables.disturbanceStd();
    double[][] draws = new double[count][std.length];
    for (int channel = 0; channel < std.length; channel++) {
      Random random = new Random(mix((long) seed << 32 | (2L * channel + (outputs ? 0 : 1))));
      for (double[] row : draws) {
        row[channel] = random.nextGaussian();
      }
    }
    correlate(
        outputs ? variables.experiment().noise() : variables.assumptions().disturbances(), draws);
    for (double[] row : draws) {
      Arrays.setAll(row, channel -> share(stream) * std[channel] * row[channel]);
    }
    return draws;
  }

  private static void correlate(Correlations correlations, double[][] draws) {
    for (int[] group : correlations.groups()) {
      double[] root = correlations.root(group).orElseThrow();
      for (double[] row : draws) {
        for (int j = group.length - 1; j >= 0; j--) {
          double sum = 0;
          for (int i = 0; i <= j; i++) {
            sum += root[i * group.length + j] * row[group[i]];
          }
          row[group[j]] = sum;
        }
      }
    }
  }

  /** The finaliser of SplitMix64: without it, neighbouring seeds would start alike. */
  private static long mix(long value) {
    long z = value + 0x9E3779B97F4A7C15L;
    z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }

  private static void addScaled(double[] values, double scale, double[] into) {
    for (int i = 0; i < values.length; i++) {
      into[i] += scale * values[i];
    }
  }
}
