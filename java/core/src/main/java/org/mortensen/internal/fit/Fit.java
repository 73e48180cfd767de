package org.mortensen.internal.fit;

/**
 * A fitted piece, and how well the samples determine it.
 *
 * @param rank the numerical rank of the rows, without any penalty
 * @param unknowns the number of coefficients fitted
 * @param residual the norm of the weighted misfit over that of the weighted data
 */
public record Fit(Piece piece, int rank, int unknowns, double residual) {
  /** See {@link Piece#gradientDetermined}. */
  public boolean gradientDetermined() {
    return piece.gradientDetermined();
  }
}
