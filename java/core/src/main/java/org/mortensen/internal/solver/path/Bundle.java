package org.mortensen.internal.solver.path;

import java.util.ArrayList;
import java.util.List;

/**
 * Newton steps from points that are the same within the tolerance, but lie on different sides of
 * corners. As in gradient sampling, their shortest convex combination, in the Hessian's norm, runs
 * along the corners and vanishes at a minimum on them.
 */
final class Bundle {
  /** A minimum on more corners than this is not resolved. */
  private static final int MOST_SIDES = 12;

  /** Steps that differ by less than this share are from one side: their points differ as much. */
  private static final double ALIKE = 1e-5;

  private record Side(Stage[] window, Point[] targets, double[][] forces) {}

  private final List<Side> sides = new ArrayList<>();

  boolean isFull() {
    return sides.size() >= MOST_SIDES;
  }

  /** Adds a window with its Newton step. All must share their factors; the first is the base. */
  void add(Stage[] window, Point[] targets, double[][] forces) {
    sides.add(new Side(window, targets, forces));
  }

  /**
   * Returns the targets of the shortest combination.
   *
   * @param convex false to allow negative shares, which keeps to every corner
   */
  Point[] targets(boolean convex) {
    double[] shares = shares(convex);
    Side base = sides.get(0);
    Point[] targets = new Point[base.window.length];
    for (int k = 0; k < targets.length; k++) {
      targets[k] = base.window[k].point();
      for (int s = 0; s < shares.length; s++) {
        Side side = sides.get(s);
        targets[k] = targets[k].plus(shares[s], side.targets[k], side.window[k].point());
      }
    }
    return targets;
  }

  /** Solves the small quadratic program by moving weight between two sides at a time. */
  private double[] shares(boolean convex) {
    int count = sides.size();
    double[][] gram = new double[count][count];
    for (int a = 0; a < count; a++) {
      for (int b = 0; b < count; b++) {
        gram[a][b] = work(sides.get(a), sides.get(b)) - work(sides.get(0), sides.get(b));
      }
    }
    double alike = convex ? 0 : ALIKE * ALIKE * Math.abs(work(sides.get(0), sides.get(0)));
    double[] shares = new double[count];
    shares[0] = 1;
    for (int round = 0; round < 200 * count; round++) {
      for (int a = 0; a < count; a++) {
        for (int b = 0; b < a; b++) {
          double slope = 0;
          for (int s = 0; s < count; s++) {
            slope += shares[s] * (gram[a][s] - gram[b][s]);
          }
          double curvature = gram[a][a] - gram[a][b] - gram[b][a] + gram[b][b];
          double move = curvature > alike ? -slope / curvature : 0;
          move = convex ? Math.max(-shares[a], Math.min(shares[b], move)) : move;
          shares[a] += move;
          shares[b] -= move;
        }
      }
    }
    return shares;
  }

  /** Returns the work of one side's forces along another's step. */
  private static double work(Side forces, Side step) {
    double work = 0;
    for (int k = 0; k < step.window.length; k++) {
      double[] from = step.window[k].state();
      for (int i = 0; i < from.length; i++) {
        work += forces.forces[k][i] * (step.targets[k].state()[i] - from[i]);
      }
    }
    return work;
  }
}
