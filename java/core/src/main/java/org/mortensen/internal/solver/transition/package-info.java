/**
 * How an optimal path crosses one time step: the state and costate equations, by explicit
 * Runge-Kutta or Radau schemes, and their linearisation.
 */
package org.mortensen.internal.solver.transition;
