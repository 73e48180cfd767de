/** What was measured and what was applied: the known signals of a problem, as numbers. */
package org.mortensen.internal.record;
