package org.mortensen.internal.solver.mesh;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Edge;
import org.mortensen.internal.solver.path.Gain;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.Element;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Step;

/** One attempt at a step from the free end of a path. It computes only what is asked of it. */
final class StepTrial {

  final Step step;
  final Arc arc;

  private final Lineariser lineariser;
  private final Stage from;
  private final ErrorScale scale;
  private final double[] zero;
  private @Nullable Element element;
  private @Nullable Gain gain;
  private @Nullable Covariance predicted;
  private @Nullable Arc finer;
  private @Nullable Element better;

  StepTrial(Lineariser lineariser, Stage from, Step step, ErrorScale scale) {
    this.lineariser = lineariser;
    this.from = from;
    this.step = step;
    this.scale = scale;
    zero = from.point().leaving();
    arc = lineariser.transitions.cross(crossing(step, null), scale);
  }

  /** Returns the next attempt. The finer matrices of this one serve it, if they are its own. */
  StepTrial next(Step other) {
    StepTrial next = new StepTrial(lineariser, from, other, scale);
    // A discrete record's step may neglect terms that the finer one has, and must be checked so.
    if (lineariser.dynamics.continuous
        && !step.isImplicit()
        && other.share() == step.share()
        && other.matrices().equals(step.matrices().finer())) {
      next.element = better;
    }
    return next;
  }

  private Crossing crossing(Step over, @Nullable Arc guess) {
    return new Crossing(
        over, from.state(), zero, zero, guess == null ? null : guess.stages(), element);
  }

  /** Returns the relative error of the state and the costate. */
  double pathError() {
    if (arc.failed()) {
      return Double.POSITIVE_INFINITY;
    }
    if (step.fadings() > 0) {
      element();
    }
    Crossing crossing = crossing(step, arc);
    return from.localError(lineariser.transitions, crossing, arc, finer(), scale);
  }

  private Arc finer() {
    if (finer == null) {
      finer = lineariser.transitions.cross(crossing(step.finer(), arc), scale);
    }
    return finer;
  }

  /**
   * Returns the relative error of the std values and correlations that the step leads to.
   *
   * @param stiffness the step's length times the fastest rate
   */
  double matrixError(double stiffness) {
    Crossing crossing = crossing(step.finer(), step.isImplicit() ? finer() : arc);
    Covariance coarse = predicted().free();
    if (!step.isImplicit() && zero.length >= CovarianceProbes.FEWEST_STATES) {
      return new CovarianceProbes(lineariser, scale)
          .error(gain().posterior().free(), element(), coarse, crossing, arc.end());
    }
    better = lineariser.transitions.linearise(crossing, true, scale);
    Covariance fine = lineariser.riccati.propagate(inform(better).posterior().free(), better);
    for (int k = 0; k < step.fadings(); k++) {
      coarse = afterOneMore(coarse);
      fine = afterOneMore(fine);
    }
    // With s stages, Radau gives a very fast mode only 2 s^2 / stiffness of its disturbance's
    // variance. So two such schemes differ by far less than both are wrong.
    double hidden =
        step.isImplicit() && step.fadings() == 0 ? stiffness / (4 * step.path().order()) : 1;
    return Math.max(1, hidden) * difference(coarse, fine);
  }

  private Covariance afterOneMore(Covariance start) {
    Gain informed = lineariser.riccati.inform(start, null, element().information());
    return lineariser.riccati.propagate(informed.posterior(), element());
  }

  private double difference(Covariance coarse, Covariance fine) {

    double[] std = fine.std();
    int n = std.length;
    double error = scale.stdChange(coarse.std(), std, arc.end());
    for (int i = 0; i < n; i++) {
      std[i] = scale.spread(i, arc.end()[i], std[i]);
    }
    double[] one = coarse.matrix();
    double[] other = fine.matrix();
    for (int i = 1; i < n; i++) {
      for (int j = 0; j < i; j++) {
        error =
            Math.max(error, Math.abs(one[i * n + j] - other[i * n + j]) / (2 * std[i] * std[j]));
      }
    }
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  private Element element() {
    if (element == null) {
      element = lineariser.transitions.linearise(crossing(step, arc), true, scale);
    }
    return element;
  }

  private Gain inform(Element over) {
    Gain old = from.gain();
    return over.information() == null
        ? old
        : lineariser.riccati.inform(old.prior(), old.fit(), over.information(), old.holds());
  }

  private Gain gain() {
    if (gain == null) {
      gain = inform(element());
    }
    return gain;
  }

  Covariance predicted() {
    if (predicted == null) {
      predicted = lineariser.riccati.propagate(gain().posterior(), element());
    }
    return predicted;
  }

  /**
   * Returns the old end with this step, and the new end.
   *
   * @param trusted whether the step need not be checked again once the costate is known
   */
  Stage[] stages(boolean trusted, boolean atRest) {
    Edge edge = new Edge(trusted ? step.checkedAt(from.state(), 1) : step, arc, element());
    Point end = Point.between(atRest ? from.state() : arc.end(), zero);
    return new Stage[] {
      new Stage(from.row(), from.point(), from.fit(), edge, gain()),
      new Stage(null, end, null, null, Gain.none(predicted()))
    };
  }
}
