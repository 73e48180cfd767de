/**
 * Writes a verdict and figures as one HTML file, which draws them with uPlot and needs no network.
 * Every run writes one in a cold JVM, so this package keeps to plain loops and string builders.
 */
package org.mortensen.internal.report.html;
