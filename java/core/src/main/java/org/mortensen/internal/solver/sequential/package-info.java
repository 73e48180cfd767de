/**
 * The estimator that takes a record row by row: the exact estimate, the extended Kalman filter, the
 * smoothed path, samples of V, and checks of the stated noise.
 */
package org.mortensen.internal.solver.sequential;
