package org.mortensen.internal.report.figure;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** Contours of a function on a grid, and ellipses of a covariance, as lines. */
public final class LevelSets {
  private static final int ELLIPSE_POINTS = 120;
  private static final int NONE = -1;

  private final double[] x;
  private final double[] y;
  private final double[][] values;
  private final double level;

  /**
   * For each edge of the grid, the two edges that the contour joins it to. Edge 2 (i ny + j) leaves
   * node (i, j) along x, and the next one leaves it along y.
   */
  private final int[] links;

  private LevelSets(double[] x, double[] y, double[][] values, double level) {
    this.x = x;
    this.y = y;
    this.values = values;
    this.level = level;
    links = new int[4 * x.length * y.length];
    Arrays.fill(links, NONE);
  }

  /**
   * Returns the curves on which a function equals a level, by marching squares.
   *
   * @param values the function at (x[i], y[j]) as [i][j]; cells with a NaN corner are left empty
   */
  public static Mark.Line contour(
      String label, double[] x, double[] y, double[][] values, double level, Pen pen) {
    LevelSets sets = new LevelSets(x, y, values, level);
    for (int i = 0; i + 1 < x.length; i++) {
      for (int j = 0; j + 1 < y.length; j++) {
        sets.linkCell(i, j);
      }
    }
    return sets.line(label, pen);
  }

  /**
   * Returns the points d from a centre with d' P^-1 d = sigmas^2, for a 2 x 2 covariance P. With P
   * = L L', they are sigmas L times the unit circle.
   */
  public static Mark.Line ellipse(
      String label, double[] centre, double[][] covariance, double sigmas, Pen pen) {
    double first = Math.sqrt(covariance[0][0]);
    double mixed = first > 0 ? covariance[1][0] / first : 0;
    double second = Math.sqrt(Math.max(0, covariance[1][1] - mixed * mixed));
    double[] x = new double[ELLIPSE_POINTS + 1];
    double[] y = new double[ELLIPSE_POINTS + 1];
    for (int k = 0; k <= ELLIPSE_POINTS; k++) {
      double angle = 2 * Math.PI * k / ELLIPSE_POINTS;
      x[k] = centre[0] + sigmas * first * Math.cos(angle);
      y[k] = centre[1] + sigmas * (mixed * Math.cos(angle) + second * Math.sin(angle));
    }
    return new Mark.Line(label, x, y, pen);
  }

  private void linkCell(int i, int j) {
    double[] corners = {values[i][j], values[i + 1][j], values[i + 1][j + 1], values[i][j + 1]};
    double mean = (corners[0] + corners[1] + corners[2] + corners[3]) / 4;
    if (!Double.isFinite(mean)) {
      return;
    }
    int node = 2 * (i * y.length + j);
    int[] edges = {node, node + 2 * y.length + 1, node + 2, node + 1};
    int[] crossed = new int[4];
    int count = 0;
    for (int k = 0; k < 4; k++) {
      if ((corners[k] > level) != (corners[(k + 1) % 4] > level)) {
        crossed[count++] = edges[k];
      }
    }
    // In a saddle cell, cut off the two corners that lie on the other side from the middle.
    int shift = count == 4 && (mean > level) != (corners[0] > level) ? 1 : 0;
    for (int k = 0; k < count; k += 2) {
      int from = crossed[k + shift];
      int to = crossed[(k + shift + 1) % 4];
      links[2 * from + (links[2 * from] == NONE ? 0 : 1)] = to;
      links[2 * to + (links[2 * to] == NONE ? 0 : 1)] = from;
    }
  }

  /** Chains the segments into whole curves, so that a dash pattern runs on along them. */
  private Mark.Line line(String label, Pen pen) {
    List<Integer> edges = new ArrayList<>();
    for (int start = 0; 2 * start < links.length; start++) {
      if (links[2 * start] == NONE && links[2 * start + 1] == NONE) {
        continue;
      }
      Deque<Integer> curve = new ArrayDeque<>(List.of(start));
      for (int edge = follow(start); edge != NONE; edge = follow(edge)) {
        curve.addLast(edge);
      }
      for (int edge = follow(start); edge != NONE; edge = follow(edge)) {
        curve.addFirst(edge);
      }
      if (!edges.isEmpty()) {
        edges.add(NONE);
      }
      edges.addAll(curve);
    }
    double[] alongX = new double[edges.size()];
    double[] alongY = new double[edges.size()];
    for (int k = 0; k < edges.size(); k++) {
      double[] point = crossing(edges.get(k));
      alongX[k] = point[0];
      alongY[k] = point[1];
    }
    return new Mark.Line(label, alongX, alongY, pen);
  }

  /** Removes one link of an edge and returns its other end, if any link is left. */
  private int follow(int edge) {
    int slot = 2 * edge + (links[2 * edge] == NONE ? 1 : 0);
    int next = links[slot];
    if (next != NONE) {
      links[slot] = NONE;
      links[2 * next + (links[2 * next] == edge ? 0 : 1)] = NONE;
    }
    return next;
  }

  private double[] crossing(int edge) {
    if (edge == NONE) {
      return new double[] {Double.NaN, Double.NaN};
    }
    int i = edge / 2 / y.length;
    int j = edge / 2 % y.length;
    int nextI = i + 1 - edge % 2;
    int nextJ = j + edge % 2;
    double share = (level - values[i][j]) / (values[nextI][nextJ] - values[i][j]);
    return new double[] {x[i] + share * (x[nextI] - x[i]), y[j] + share * (y[nextJ] - y[j])};
  }
}
