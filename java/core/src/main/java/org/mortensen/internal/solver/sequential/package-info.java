/**
 * Follows the minimum of V through a record, row by row: which windows of the path are solved again
 * and when, and what error that leaves.
 */
package org.mortensen.internal.solver.sequential;
