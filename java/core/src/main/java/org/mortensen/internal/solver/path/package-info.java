/**
 * The path solver: multiple shooting on state and costate, by Newton's method with a Riccati sweep
 * in factored form. It solves a window of a path, an array of immutable stages.
 */
package org.mortensen.internal.solver.path;
