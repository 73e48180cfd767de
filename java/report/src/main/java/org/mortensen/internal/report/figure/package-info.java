/** What a plot shows, apart from how it is drawn: figures of panels of marks. Uses no AWT. */
package org.mortensen.internal.report.figure;
