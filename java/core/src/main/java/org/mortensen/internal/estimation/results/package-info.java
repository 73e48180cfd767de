/** The files that a run leaves: its tables, its summary, and the folder that holds them. */
package org.mortensen.internal.estimation.results;
