/** Draws figures as SVG and PNG without a display. The only package that loads AWT. */
package org.mortensen.internal.report.image;
