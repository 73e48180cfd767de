/** The solvers of the minimum-energy problem, and the samples of V that they return. */
package org.mortensen.internal.solver;
