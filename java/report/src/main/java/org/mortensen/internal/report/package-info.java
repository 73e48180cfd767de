/** Presents an estimate: a verdict in words and its figures, as a page or for images. */
package org.mortensen.internal.report;
