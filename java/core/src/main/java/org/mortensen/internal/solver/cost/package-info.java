/** What the readings cost at one time, with the derivatives that the path solver needs. */
package org.mortensen.internal.solver.cost;
