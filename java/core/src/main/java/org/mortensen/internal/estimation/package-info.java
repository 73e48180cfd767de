/** One run from a problem and its record to a result: picks the method, solver and back end. */
package org.mortensen.internal.estimation;
