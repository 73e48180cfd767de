/**
 * Writes a loop with a straight-line body as JVM bytecode. For a handful of states, loops over the
 * states cost several times their arithmetic; unrolled, the numbers stay in registers.
 */
package org.mortensen.internal.support.unroll;
