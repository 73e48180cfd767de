package org.mortensen.internal.observer;

import java.util.Arrays;
import org.mortensen.internal.fit.FitSettings;
import org.mortensen.internal.fit.HyperbolicCross;
import org.mortensen.internal.fit.OrthogonalDesign;
import org.mortensen.internal.fit.PairedFit;
import org.mortensen.internal.fit.Penalty;
import org.mortensen.internal.fit.ScrambledHalton;
import org.mortensen.internal.fit.Weights;

/**
 * The basis in space, the number of samples at a time node, and the objective of the fit: the
 * user's where given, and otherwise chosen to suit each other and the number of states.
 */
record SpaceDesign(HyperbolicCross cross, int samples, Weights weights, Penalty penalty) {
  /** The paper's best. In a fixed frame, the gradient's fast change in time spoils the Hessian. */
  private static final Weights CURVATURE = new Weights(1e-3, 0, 1);

  /** The first cross that holds every quadratic. */
  private static final int QUADRATIC = 3;

  /**
   * The cross for n = 1, 2, ... states. Each holds every cubic, and the cubics need n pairs of
   * samples a node. For more states that is too dear, and a cross with only some of the cubics is
   * no more accurate than the quadratic, which the sample at the centre determines alone.
   */
  private static final int[] RICH = {6, 8, 7, 7, 7, 7};

  /**
   * Completes the user's settings.
   *
   * @param frugal whether there will be so many nodes that each can afford only its centre
   */
  static SpaceDesign of(PolynomialSettings settings, int states, boolean frugal) {
    boolean rich = states <= RICH.length && (!frugal || settings.spaceSamples().isPresent());
    Weights usual = settings.frame() == PolynomialSettings.Frame.FIXED ? CURVATURE : Weights.TAYLOR;
    Weights weights = settings.weights().map(w -> new Weights(w[0], w[1], w[2])).orElse(usual);
    int index = settings.cross().orElse(rich ? RICH[states - 1] : QUADRATIC);
    if (settings.cross().isEmpty() && settings.spaceSamples().isPresent()) {
      int given = settings.spaceSamples().getAsInt();
      while (index > QUADRATIC && samplesFor(states, index, weights) > given) {
        index--;
      }
    }
    Penalty penalty =
        settings.lasso() > 0 ? Penalty.lasso(settings.lasso()) : Penalty.ridge(settings.ridge());
    HyperbolicCross cross = new HyperbolicCross(states, index);
    int samples = settings.spaceSamples().orElse(samplesFor(states, index, weights));
    SpaceDesign design = new SpaceDesign(cross, samples, weights, penalty);
    boolean pairs = settings.frame() == PolynomialSettings.Frame.MOVING && design.paired();
    return pairs && samples % 2 == 0
        ? new SpaceDesign(cross, samples - 1, weights, penalty)
        : design;
  }

  /** Returns whether a moving frame is so large that it takes the {@link PairedFit}. */
  boolean paired() {
    // Counted without a last sample that has no opposite, which that fit leaves out.
    return PairedFit.suits(fitSettings(FitSettings.FULL_DEGREE), (samples - 1) | 1);
  }

  /** Returns one point of each pair of that fit. */
  double[][] pairs() {
    return OrthogonalDesign.points(cross.dimension(), samples / 2, 0);
  }

  /** Returns the design that makes Taylor's quadratic from the sample at the centre. */
  static SpaceDesign quadratic(int states) {
    return new SpaceDesign(new HyperbolicCross(states, QUADRATIC), 1, Weights.TAYLOR, Penalty.NONE);
  }

  FitSettings fitSettings(int timeDegree) {
    return new FitSettings(cross, timeDegree, weights, penalty);
  }

  /** Returns the power of the radius with which the error of the fitted Hessian falls. */
  int order() {
    int degree = 2;
    while (samples > 1 && costliestTerm(degree + 1) <= cross.index() + 1) {
      degree++;
    }
    return degree - 1;
  }

  /**
   * Returns the points of a moving box in unit coordinates: the centre, then opposite pairs, which
   * keep the odd terms that the basis lacks out of the even ones, and the reverse. The sine moves
   * them towards the faces, as Chebyshev polynomials prefer. A large fit has {@link #pairs}.
   */
  double[][] unitPoints() {
    boolean paired = paired();
    double[][] pairs = paired ? pairs() : ScrambledHalton.points(cross.dimension(), samples / 2);
    double[][] points = new double[samples][cross.dimension()];
    for (int j = 1; j < samples; j++) {
      int sign = j % 2 == 1 ? 1 : -1;
      double[] source = pairs[(j - 1) / 2];
      Arrays.setAll(
          points[j],
          i -> paired ? sign * source[i] : StrictMath.sin(sign * Math.PI / 2 * source[i]));
    }
    return points;
  }

  /** Returns the largest product of (degree + 1) among the terms of a total degree. */
  private double costliestTerm(int degree) {
    int factors = Math.min(degree, cross.dimension());
    int least = degree / factors;
    return Math.pow(least + 2, degree % factors) * Math.pow(least + 1, factors - degree % factors);
  }

  /** Returns an odd count that gives half as many rows again as there are terms. */
  private static int samplesFor(int n, int index, Weights weights) {
    boolean complete = weights.value() > 0 && weights.gradient() > 0 && weights.hessian() > 0;
    if (index <= QUADRATIC && complete) {
      return 1;
    }
    double rows =
        Math.signum(weights.value())
            + Math.signum(weights.gradient()) * n
            + Math.signum(weights.hessian()) * n * (n + 1) / 2;
    double pairs = Math.max(0.75 * HyperbolicCross.size(n, index) / rows, index / 4.0);
    // Hessians show a cubic only along the offsets, and without them only values show a slope.
    boolean everyDirection = index >= 7 || weights.hessian() == 0 || weights.gradient() == 0;
    return 2 * (int) Math.ceil(Math.max(pairs, everyDirection ? n + 1 : 1)) + 1;
  }
}
