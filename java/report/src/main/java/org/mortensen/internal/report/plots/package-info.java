/** The figures of an estimate, each described once for the page and for images. */
package org.mortensen.internal.report.plots;
