package org.mortensen.internal.fit;

import java.util.List;

/**
 * The fitted value function: pieces that follow each other in time. A time that two pieces share
 * belongs to the later one, and times beyond the ends to the nearest. Safe for many threads.
 */
public record ValuePolynomial(List<Piece> pieces) {
  public ValuePolynomial {
    pieces = List.copyOf(pieces);
    if (pieces.isEmpty()) {
      throw new IllegalArgumentException("a polynomial needs a piece");
    }
    for (int i = 1; i < pieces.size(); i++) {
      if (pieces.get(i).start() != pieces.get(i - 1).end()) {
        throw new IllegalArgumentException("piece " + i + " does not start where the last ends");
      }
    }
  }

  public int states() {
    return pieces.get(0).terms().dimension();
  }

  public double start() {
    return pieces.get(0).start();
  }

  public double end() {
    return pieces.get(pieces.size() - 1).end();
  }

  public Piece piece(double time) {
    int low = 0;
    int high = pieces.size() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (pieces.get(middle).start() <= time) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return pieces.get(low);
  }

  /** Returns V(time, .), which gives the value, the gradient and the Hessian. */
  public Slice at(double time) {
    return piece(time).at(time);
  }

  /** Returns the path around which V was sampled. */
  public double[] centre(double time) {
    return piece(time).frame().centre(time);
  }

  /** Returns whether samples surround a point. Elsewhere the polynomial extrapolates. */
  public boolean contains(double time, double[] point) {
    return time >= start() && time <= end() && piece(time).frame().region(time).contains(point);
  }

  /** Returns whether {@link Piece#gradientDetermined} holds for every piece. */
  public boolean gradientDetermined() {
    return pieces.stream().allMatch(Piece::gradientDetermined);
  }
}
