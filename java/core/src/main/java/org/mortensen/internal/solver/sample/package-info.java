/** Samples of the value function: what is asked for, what comes back, and who supplies them. */
package org.mortensen.internal.solver.sample;
