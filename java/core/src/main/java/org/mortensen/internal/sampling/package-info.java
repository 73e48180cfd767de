/**
 * Turns points into open-loop problems: finds a starting path, a time grid that meets the
 * tolerance, and how much of the past may be kept as an arrival cost.
 */
package org.mortensen.internal.sampling;
