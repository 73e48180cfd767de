/**
 * The observers for continuous sampling: the extended Kalman filter, and the two that read the
 * estimate off a polynomial fit of V, with the choice of its sizes and the estimate of its error.
 */
package org.mortensen.internal.observer;
