/**
 * The polynomial approximation of the value function: where to sample, the basis, the least-squares
 * fit in a fixed or a moving frame, and the evaluation of the result.
 */
package org.mortensen.internal.fit;
