/** Open-loop solves for continuous sampling: BDF4 sweeps, Riccati sweeps and their iterations. */
package org.mortensen.internal.solver.bdf4;
