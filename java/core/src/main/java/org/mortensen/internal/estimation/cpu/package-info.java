/** The back end that runs on the CPU's cores. */
package org.mortensen.internal.estimation.cpu;
