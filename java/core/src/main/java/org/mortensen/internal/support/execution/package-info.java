/** What every stage of a run shares: its threads, its clock, its warnings and cancellation. */
package org.mortensen.internal.support.execution;
