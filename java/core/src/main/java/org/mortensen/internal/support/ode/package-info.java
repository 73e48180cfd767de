/** Initial-value problems, for simulations and observer equations. */
package org.mortensen.internal.support.ode;
