package org.mortensen.internal.sampling.backend;

/** A place to do the heavy work of one model and record. Closing it frees what it holds. */
public interface Backend extends AutoCloseable {
  /** Returns "cpu" or "cuda": what has done the work so far. */
  String name();

  Sampler sampler();

  LeastSquares leastSquares();

  @Override
  void close();
}
